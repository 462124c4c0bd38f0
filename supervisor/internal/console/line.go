package console

import (
	"slices"
	"strings"

	"keydisc/station/keyboard"
)

const (
	maxLine    = 1000 // characters
	maxHistory = 200  // commands
)

// A line is the command being typed, and those before it.
type line struct {
	text []rune
	at   int

	history []string
	back    int    // how far into the history the line is; 0 for a new one
	draft   string // the new one, meanwhile
}

func (l *line) set(text string) {
	l.text = []rune(text)
	l.at = len(l.text)
}

// press reports whether the key did anything.
func (l *line) press(key keyboard.Key) bool {
	switch code := key.Code; {
	case code == keyboard.Character && len(l.text) < maxLine:
		l.text = slices.Insert(l.text, l.at, key.Rune)
		l.at++
	case code == keyboard.Backspace && l.at > 0:
		l.eraseBackTo(l.at - 1)
	case code == keyboard.Delete && l.at < len(l.text):
		l.text = slices.Delete(l.text, l.at, l.at+1)
	case key == keyboard.Ctrl('U'):
		l.eraseBackTo(0)
	case key == keyboard.Ctrl('W'):
		before := strings.TrimRight(string(l.text[:l.at]), " ")
		l.eraseBackTo(len([]rune(before[:strings.LastIndexByte(before, ' ')+1])))
	case code == keyboard.Left:
		l.at = max(l.at-1, 0)
	case code == keyboard.Right:
		l.at = min(l.at+1, len(l.text))
	case code == keyboard.Home, key == keyboard.Ctrl('A'):
		l.at = 0
	case code == keyboard.End, key == keyboard.Ctrl('E'):
		l.at = len(l.text)
	case code == keyboard.Up, key == keyboard.Ctrl('P'):
		return l.recall(l.back + 1)
	case code == keyboard.Down, key == keyboard.Ctrl('N'):
		return l.recall(l.back - 1)
	default:
		return false
	}
	return true
}

func (l *line) eraseBackTo(at int) { l.text, l.at = slices.Delete(l.text, at, l.at), at }

func (l *line) recall(back int) bool {
	if back < 0 || back > len(l.history) {
		return false
	}
	if l.back == 0 {
		l.draft = string(l.text)
	}
	if l.back = back; back == 0 {
		l.set(l.draft)
	} else {
		l.set(l.history[len(l.history)-back])
	}
	return true
}

// remember moves the line into the history.
func (l *line) remember() {
	l.history = slices.Compact(append(l.history, string(l.text)))
	l.history, l.back = l.history[max(0, len(l.history)-maxHistory):], 0
	l.set("")
}

// complete finishes a command's name, or returns the names that it could become.
func (l *line) complete(names []string) (choices string) {
	fitting := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !strings.HasPrefix(name, string(l.text)) })
	if len(fitting) == 1 {
		l.set(fitting[0] + " ")
		return ""
	}
	return strings.Join(fitting, " ")
}
