package keyed

import (
	"fmt"

	"keydisc/format/player"
)

// Play keys the batch's records, as an operator would, into a new batch under its standard format.
func (b *Batch) Play(keyboard player.Keyboard) error {
	for i := range b.Records {
		if err := play(&b.Records[i], keyboard); err != nil {
			return fmt.Errorf("keying record %d under %s: %w", i+1, b.Under, err)
		}
	}
	return nil
}

func play(record *Record, keyboard player.Keyboard) error {
	press := func(key player.Key) error {
		if _, err := keyboard.Press(key); err != nil {
			return err
		}
		if view := keyboard.View(); view.Locked {
			return fmt.Errorf("refused with %q", view.Message.Text)
		}
		return nil
	}
	view := keyboard.View()
	if !view.Ended && view.Subformat.Name != record.Subformat {
		if err := press(player.Key{Control: player.KeySubformat, Argument: record.Subformat}); err != nil {
			return err
		}
	}
	for view = keyboard.View(); !view.Ended && view.Record == record.number; view = keyboard.View() {
		for _, char := range record.column(view.Field) {
			if err := press(player.Key{Char: char}); err != nil {
				return err
			}
		}
		if err := press(player.Key{Control: player.KeyEnter}); err != nil {
			return err
		}
	}
	return nil
}
