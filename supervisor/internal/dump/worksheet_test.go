package dump

import "testing"

func TestCellText(t *testing.T) {
	for text, want := range map[string]string{
		"Ribe":          "Ribe",
		"R&D <Ærø>":     "R&amp;D &lt;Ærø&gt;",
		"pos_x_max":     "pos_x_max",
		"file_xml":      "file_xml",
		"_x0041_":       "_x005F_x0041_",
		"_x0041_x0042_": "_x005F_x0041_x005F_x0042_",
		"_x0041\uffff":  "_x005F_x0041_xFFFF_",
	} {
		if got := xmlText(text); got != want {
			t.Errorf("%q is written as %q, want %q", text, got, want)
		}
	}
}
