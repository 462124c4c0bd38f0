package tables

import (
	"errors"
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// TestMain seeds the property tests, unless -rapid.seed says otherwise.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1976"); err != nil {
		panic(err)
	}
	m.Run()
}

func TestColumnStore(t *testing.T) {
	number, text := Column{Numeric: true, Length: 3}, Column{Length: 3}
	for _, c := range []struct {
		column     Column
		text, want string
		err        error
	}{
		{number, "7", "007", nil},
		{number, "00000", "000", nil},
		{number, "1000", "", ErrTooLong},
		{number, "", "", ErrNotNumber},
		{number, "1-1", "", ErrNotNumber},
		{text, " Æ", " Æ ", nil},
		{text, "ÆØÅ   ", "ÆØÅ", nil},
		{text, "ÆØÅA", "", ErrTooLong},
		{text, "\t", "", ErrControl},
	} {
		if got, err := c.column.Store(c.text); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("%s stores %q as %q, %v", c.column, c.text, got, err)
		}
	}
}

func TestFindGivesTheLowestMatch(t *testing.T) {
	letters := rapid.RuneFrom([]rune(" AÆ漢"))
	rapid.Check(t, func(t *rapid.T) {
		column := Column{Length: 3}
		table := Table{Head: Head{Argument: column, Function: column}}
		for _, argument := range rapid.SliceOfDistinct(rapid.StringOfN(letters, 3, 3, -1), rapid.ID).Draw(t, "arguments") {
			table.Entries = append(table.Entries, Entry{argument, argument})
		}
		table.Sort()
		if err := table.Check(); err != nil {
			t.Fatal(err)
		}
		sought := rapid.SliceOfN(letters, 1, 5).Draw(t, "sought")
		shared, want := min(len(sought), 3), ""
		for _, entry := range table.Entries {
			if slices.Equal([]rune(entry.Argument)[:shared], sought[:shared]) && (want == "" || entry.Argument < want) {
				want = entry.Argument
			}
		}
		if got, found := table.Find(string(sought)); got != want || found != (want != "") {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}
