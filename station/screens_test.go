package station_test

import (
	"strings"
	"testing"
)

func TestFirstScreen(t *testing.T) {
	s := newRoom(t).sit("anna", "key B1").sees("F1 help")
	want := []string{
		0:  " B1  VISIT  KEY  Subformat 1  Record 1  Field TOWN                     Stored 0",
		2:  "Town    ________",
		3:  "Guests  ______     Twice that  .......",
		4:  "        ____",
		23: "F1 help  F10 leave  F5 subformat  F2 dup",
	}
	for y, line := range strings.Split(s.screen(), "\n") {
		if line = strings.TrimRight(line, " "); line != want[y] {
			t.Errorf("line %d is %q, want %q", y+1, line, want[y])
		}
	}
	s.cursorAt(8, 2)
}

func TestKeyingARecord(t *testing.T) {
	r := newRoom(t)
	s := r.sit("anna", "key B1")
	s.press("Æbel\t21\r").sees("Town    Æbel____", "Guests  21____     Twice that  0000042", "Field BALANCE", "- negative").cursorAt(8, 4)
	s.press("40-").sees("Record 2", "Stored 1", "Town    ________")
	s.press(pageUp).sees("Record 1", "Æbel", "40-_")
	s.leaves()
	s.sees("Batch B1 is open, with 1 record stored.", "!Town")
	if s.emulator.IsAltScreen() || s.emulator.CursorHidden() {
		t.Error("the terminal was not restored")
	}
	r.holds("B1", "1|Æbel|21|0000042|4}|")
	if keyers := must(r.store.Summary("B1")).Keyers; len(keyers) != 1 || keyers[0] != "anna" {
		t.Errorf("keyed by %q, want only anna", keyers)
	}
}

func TestOrdinaryKeyCostsOneByte(t *testing.T) {
	s := newRoom(t).sit("anna", "key B1")
	s.cursorAt(8, 2)
	before := len(s.output())
	for i, char := range "Ribe _12" {
		s.press(string(char)).cursorAt(9+i, 2)
	}
	if got := s.output()[before:]; got != "Ribe _12" {
		t.Errorf("the echo was %q", got)
	}
}

func TestWideAndCombiningLetters(t *testing.T) {
	s := newRoom(t).sit("anna", "key B1")
	s.press("e\u0301q\u0323漢").sees("Town    éq\u0323漢____").cursorAt(12, 2)
	s.press(reset, "漢字漢字漢字漢字").sees("Town    漢字漢字漢字漢字")
	s.press(reset).sees("Town    ________", "!漢")
	s.rings("\xc6ble").sees("UTF-8", "LOCKED", "Town    ________")
}

func TestErrorLocksTheKeyboard(t *testing.T) {
	r := newRoom(t)
	s := r.sit("anna", "key B1")
	s.rings("Ribe\r13\r").sees("*** UNLUCKY", "LOCKED")
	s.rings("55\r", subformat, ctrl('W')).sees("*** UNLUCKY", "Guests  13____")
	s.press(erase).sees("!UNLUCKY", "!LOCKED", "Guests  13____")
	s.press("0\r\r")
	r.holds("B1", "1|Ribe|130|0000260||")
}

func TestALockOffersTheWayBackThatThereIs(t *testing.T) {
	s := newRoom(t).sit("anna", "key B1")
	s.rings("Ribe\r13\r").sees("LOCKED", "F3 field back")
	s.press("/1\r\r").sees("Record 2")
	s.rings(strings.Repeat("x", 30)).sees("LOCKED", "PgUp go back", "!F3", "F1 help")
}

func TestKeypadAloneKeysNumbers(t *testing.T) {
	r := newRoom(t)
	s := r.sit("anna", "key B1")
	s.press("+-*/\r13\r/7\r*8\r5-").sees("Record 2")
	s.rings("\r+").sees("*** DUP has nothing")
	r.holds("B1", "1|+-*/|8|0000016|N|")
}

func TestPagesAndDisplay(t *testing.T) {
	s := newRoom(t).sit("anna", "key B1")
	s.press(subformat).sees("Subformat:", "1  a visit", "2  a remark on two pages", "E  end of", "!never offered")
	s.press("2\r12\r34\r").sees("First page", "00012     34___", "ONE MORE HERE", "!Second page")
	s.press("\r").sees("Second page", "!First page", "!00012")
	s.press(fieldBack).sees("First page", "00012")
}

func TestDataKeyedBlindDoesNoHarm(t *testing.T) {
	const blind = "4711\r12\ry\rY\r\r5-"
	r := newRoom(t)
	s := r.sit("anna", "key B1").press("Ribe\r1\r\r")
	s.press(f1).sees("FIELDBACK", "Shift-Tab").rings(blind).press(f1).sees("Town    ________")
	s.press(subformat, blind).sees("*** there is no subformat 4711").press(reset)
	s.press(pageUp, ctrl('W')).sees("Delete record 1?").rings(blind).press("\x1b").sees("!Delete record")
	s.press(pageDown, end).sees("Batch B1 is finished").rings(blind).leaves()
	r.holds("B1", "1|Ribe|1|0000002||", "E|")
}

func TestSmallWindowRecovers(t *testing.T) {
	s := newRoom(t).sit("anna", "key B1").press("Ri").sees("Ri______")
	s.resize(40, 10).sees("Window too small", "!Town")
	s.press("be").resize(100, 30).sees("Town    Ribe____", "!too small")
}

func TestEditing(t *testing.T) {
	r := newRoom(t)
	r.keyed("B1", "Rbie\r1\r\r", dup, "2\r\r", dup, "13\r", bypass, "\r", "Vejle\r4\r\r")
	s := r.sit("bo", "edit B1").sees("EDIT", "Record 3", "Field GUESTS", "GUESTS is INVALID")
	s.press("3\r\r", ctrl('G'), "1\r").sees("Record 1", "Rbie")
	s.rings("Ribe\r\r\r").sees("2 later fields copied the old value")
	s.press(ctrl('Y'), ctrl('F')).sees("Find TOWN").press("vejle\r").sees("Record 4")
	s.press(ctrl('W'), ctrl('Y')).sees("!Vejle").leaves()
	r.holds("B1", "1|Ribe|1|0000002||", "1|Ribe|2|0000004||", "1|Ribe|3|0000006||", "E|")
}

func TestPaperFollowsTheDocument(t *testing.T) {
	s := newRoom(t).sit("anna", "key B1 paper-one paper-two paper-three").sees("paper-one")
	s.press("a\r\r\r").sees("paper-two")
	s.press(subformat, "2\r").sees("First page", "paper-one")
	s.press("\r\r\rx\r", subformat, "1\r", "b\r\r\r").sees("Record 4", "paper-three")
	s.press(pageUp, pageUp).sees("Record 2", "paper-one")
	s.press(pageDown).sees("Record 3", "paper-two")
}

func TestLongNamesFitTheStatusLine(t *testing.T) {
	newRoom(t).sit("anna", "key "+strings.Repeat("B", 32)).sees(strings.Repeat("B", 32)+"  VISIT  KEY  Sub 1  Rec 1  TOWN", "Stored 0")
}
