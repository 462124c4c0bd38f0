package source

import (
	"iter"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"keydisc/tables"
)

const comparedLength = 20 // characters of a name, which bounds the work

// Nearest returns the candidate that name is most likely a slip for, or "".
func Nearest(name string, candidates iter.Seq[string]) string {
	name = strings.ToUpper(tables.Cut(name, comparedLength))
	// A short name is near every other short one.
	nearest, tooFar := "", min(3, (len(name)+3)/3)
	for _, candidate := range slices.Sorted(candidates) {
		if d := distance(name, strings.ToUpper(tables.Cut(candidate, comparedLength))); d < tooFar {
			nearest, tooFar = candidate, d
		}
	}
	return nearest
}

// distance counts slips. Two letters swapped are one, and so is a name cut short.
func distance(name, candidate string) int {
	if len(name) > 2 && name != candidate && strings.HasPrefix(candidate, name) {
		return 1
	}
	for i := range len(name) - 1 {
		if name[:i]+name[i+1:i+2]+name[i:i+1]+name[i+2:] == candidate {
			return 1
		}
	}
	return levenshtein.ComputeDistance(name, candidate)
}

// Hint returns words to end a message with, if name is near a candidate.
func Hint(name string, candidates iter.Seq[string]) string {
	if nearest := Nearest(name, candidates); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return ""
}
