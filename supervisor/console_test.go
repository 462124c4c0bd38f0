package supervisor_test

import (
	"strconv"
	"strings"
	"testing"
)

func TestConsoleShowsTheRoom(t *testing.T) {
	f := newFloor(t)
	f.keyCards("DONE", "bo", "Ribe<ENTER>x<BYPASS>"+endCards)
	f.sit("bo", "").sees("MENU")
	f.sit("anna", "key B1 --format CARD").press("Ribe\r1\rV").sees("Stored 1", "V_")
	boss := f.sit("boss", "console").sees(`anna +B1 +CARD +KEY +2 +8 +\d+ +0`, "no batch: bo, boss",
		"1 open, 1 closed, 0 rekeying", "1 INVALID", `DONE +CARD +closed +2 +1 +1`, `B1 +CARD +open +1 +0 +1`)
	for i := range 30 {
		f.run("assign", "N"+strconv.Itoa(10+i), "bo", "--format", "CARD")
	}
	boss.sees(`31 open`, `and \d+ more: F4`).press(keyF4).sees("Lines 1 to 20 of 35").press(keyPgDn).sees("N39 .* assigned to bo")
	boss.press(keyF1).sees("earlier commands").press(keyF10).exits(0)
}

func TestConsoleRunsCommands(t *testing.T) {
	f := newFloor(t)
	f.keyCards("B1", "bo", "Ribe<ENTER>1<ENTER>"+endCards)
	boss := f.sit("boss", "").sees("5  Console").press("5\r").sees("CONSOLE")
	boss.press("li\t").sees("library list").press("s\tB1\r").sees("> list B1", `\|Ribe `, "Done")
	boss.press(keyUp, "\x17B2\r").sees("there is no batch B2", "Failed, with exit status 1")
	for command, refusal := range map[string]string{
		"serve": "from a shell", "console": "this is the console", "trans -": "no standard input", "backup x": "opens no file",
		"dump B1 --force --as aws": "binary", "list B1 --data x": "own data directory",
	} {
		boss.press(command, "\r").sees("> "+command, refusal, "Failed")
	}
	boss.press("message anna it's late\r").sees("Cannot read the command").press("\x03")

	boss.press("edit B1\r").sees("B1  CARD  EDIT").press("Vejle\r\r", keyF10).sees("CONSOLE", "Batch B1 is closed", "Done")
	boss.press("audit B1\r").sees("TIME", "Left and Right show more").press(keyRight, keyRight).sees("NOTE", "Vejle")
	boss.press(keyF2).sees("Nobody is keying").press(keyF10).sees("MENU").press(keyF10).exits(0)
	if screen := f.sit("anna", "").sees("Edit a batch").screen(); strings.Contains(screen, "Console") {
		t.Errorf("an operator is offered the console:\n%s", screen)
	}
}

func TestADumpThatTheConsoleCannotHoldDoesNotCount(t *testing.T) {
	f := newFloor(t)
	f.feed(strings.NewReplacer("CARD", "WIDE", "length=8", "length=80").Replace(cardSheet), "trans", "-")
	f.feed("TOWN,AGE\n"+strings.Repeat("R,1\n", 13_000), "import", "B1", "-", "--format", "WIDE")
	f.sit("boss", "console").sees("CONSOLE").press("dump B1 --unverified\r").sees("Stopped: the output is over")
	f.batchesAre("B1", "--state", "closed")
}

func TestAHangUpUnderTheConsoleLosesNothing(t *testing.T) {
	f := newFloor(t)
	boss := f.sit("boss", "").sees("MENU").press("5\r").sees("CONSOLE").press("key B1 --format CARD\r").sees("KEY  Sub")
	boss.press("Ribe\r4").sees("4_").session.Close()
	f.logged("name=console by=boss")
	f.keyCards("B1", "bo", "2<ENTER>")
	f.contains(f.run("list", "B1"), "|Ribe    |42|")
}

func TestMessagesTakeNoKeyAndSteerNoTerminal(t *testing.T) {
	f := newFloor(t)
	anna, bo := f.sit("anna", "key B1 --format CARD").press("Ri").sees("Ri_"), f.sit("bo", "").sees("MENU")
	f.run("message", "ANNA", "B7", "next\x1b]0;x\x07")
	anna.sees(`Message from \S+: B7 next�\]0;x�`).press("be\r1\r").sees("Stored 1", "B7 next")
	f.contains(f.run("list", "B1"), "|Ribe    | 1|")
	f.sit("boss", "console").sees("CONSOLE").press("message --all Lunch\r").sees("Shown at 2 terminals")
	boss := f.sit("boss", "console").sees("CONSOLE")
	f.run("message", "boss", "Telephone")
	boss.sees(`(?s)anna +B1.*Telephone.*\n>`)
	bo.sees("Message from boss: Lunch")
	anna.sees("B7 next", "Lunch").press("\x0c").sees(`F1 help`)
	if strings.Contains(bo.sent.String(), "B7") || strings.Contains(anna.sent.String(), "\x1b]") || strings.Contains(anna.screen(), "Lunch") {
		t.Errorf("anna was sent %q\nand bo %q", anna.sent.String(), bo.sent.String())
	}
	f.contains(f.refuse(1, "", "message", "carl", "Hello"), "carl is not at a terminal")
	f.contains(f.refuse(1, "", "message", "--all", strings.Repeat("æ", 201)), "the limit is 200")
	f.refuse(2, "", "message", "anna")
}

func TestFreeingKeepsWhatWasKeyed(t *testing.T) {
	f := newFloor(t)
	anna := f.sit("anna", "").sees("MENU").press("2\rcard\r\r").sees("KEY  Sub").press("Ribe\r4").sees("4_")
	for _, held := range [][]string{{"delete", "CARD-1", "--force"}, {"rename", "CARD-1", "X"}, {"assign", "CARD-1", "bo"}} {
		f.contains(f.refuse(1, "", held...), "anna has batch CARD-1 open")
	}
	f.run("free", "card-1")
	anna.sees("MENU", "has freed batch CARD-1")
	f.contains(f.refuse(1, "", "free", "card-1"), "no station has")
	f.sit("bo", "key CARD-1").sees("Resumed").press("2\r").sees("Stored 1")
	f.contains(f.run("list", "CARD-1"), "|Ribe    |42|")
	f.contains(f.run("audit", "CARD-1"), "from anna")
}

func TestStoppingStoresEveryOpenField(t *testing.T) {
	f := newFloor(t)
	anna := f.sit("anna", "key B1 --format CARD").press("Ribe\r4").sees("4_")
	boss := f.sit("boss", "").sees("MENU").press("5\r").sees("CONSOLE").press("key B2 --format CARD\r").sees("KEY  Sub").press("Ve").sees("Ve_")
	if status := f.stop(); status != 0 {
		t.Fatalf("exit status %d:\n%s", status, &f.log)
	}
	anna.sees("the server is stopping")
	boss.sees("the server is stopping")
	f.contains(f.run("stats", "--csv"), "anna,6,0,")
	f.keyCards("B1", "anna", "2<ENTER>")
	f.keyCards("B2", "boss", "jle<ENTER>1<ENTER>")
	f.contains(f.run("list", "B1")+f.run("list", "B2"), "|Ribe    |42|\n     1  1 |Vejle   | 1|")
}

func TestADumpToAScreenDoesNotCount(t *testing.T) {
	f := newFloor(t)
	f.keyCards("B1", "bo", "Ribe<ENTER>1<ENTER>"+endCards)
	f.sit("boss", "console").sees("CONSOLE").press("dump B1 --unverified\r").sees("Ribe", "does not count as dumped")
	f.sit("boss", "dump B1 --unverified").sees("Ribe", "does not count as dumped").exits(0)
	f.contains(f.run("audit", "B1"), "only shown on a screen")
	f.refuse(1, "", "delete", "B1")
}
