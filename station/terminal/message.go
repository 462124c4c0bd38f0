package terminal

import (
	"slices"

	"keydisc/station/screen"
)

// maxMessageLines is how much of the screen messages may cover. The oldest lines give way.
const maxMessageLines = 6

// Post rings the bell and shows a message over whatever runs, until Redraw is
// pressed. It takes no key from the model. Like Wake, it never waits.
func (t *Terminal) Post(text string) {
	t.tell(func() { t.posted = lastLines(append(t.posted, screen.Wrap(text, MinWidth-2)...)) })
}

func lastLines(lines []string) []string {
	return slices.Clone(lines[max(0, len(lines)-maxMessageLines):])
}

func (p *program) takeMessages() {
	t := p.terminal
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.posted) > 0 {
		p.messages, t.posted, t.bell = lastLines(append(p.messages, t.posted...)), nil, true
	}
}

// drawMessages draws at the foot of the screen, or else clear of the cursor's line and the one above it.
func (p *program) drawMessages() {
	if len(p.messages) == 0 {
		return
	}
	lines := append(slices.Clip(p.messages), "("+Redraw.String()+" takes this away)")
	_, height := p.screen.Size()
	top := height - len(lines)
	if cursor := p.screen.CursorLine(); cursor >= top {
		top = cursor - 1 - len(lines)
	}
	for i, line := range lines {
		p.screen.Fill(0, top+i, MinWidth, screen.Notice, ' ')
		p.screen.Put(1, top+i, screen.Notice, line)
	}
}
