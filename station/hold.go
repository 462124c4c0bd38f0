package station

import (
	"errors"

	"keydisc/batch"
	"keydisc/format/player"
)

// A hold is a session that lets go of its batch when KEY or REKEY comes to the
// end, so that an operator who walks away from the last screen keeps no one
// waiting. A key that has more to do there takes the batch up again.
type hold struct {
	*batch.Session
	store    *batch.Store
	request  batch.Request
	released bool
	left     bool // ESCAPE was pressed since
}

func newHold(store *batch.Store, request batch.Request) (*hold, error) {
	session, _, err := store.Open(request)
	if err != nil {
		return nil, err
	}
	request.Format, request.MustMake = "", false
	h := &hold{Session: session, store: store, request: request}
	h.releaseAtEnd()
	return h, nil
}

func (h *hold) releaseAtEnd() {
	if view := h.Session.View(); view.Ended && !view.Locked && !view.Left && view.Mode != player.ModeEdit {
		h.released = true
		_ = h.Close() // a failure shows in Status
	}
}

func (h *hold) Press(key player.Key) (player.Reply, error) {
	if h.released {
		return h.pressAtEnd(key)
	}
	reply, err := h.Session.Press(key)
	h.releaseAtEnd()
	return reply, err
}

func (h *hold) pressAtEnd(key player.Key) (player.Reply, error) {
	switch key.Control {
	case player.KeyEscape:
		h.left = true
		return player.Reply{}, nil
	case player.KeyRekey:
		return h.rekeyWith(key)
	case player.KeyRecordBack, player.KeyRecord, player.KeyInsert, player.KeyDelete:
		if h.Mode() == player.ModeRekey {
			return h.rekeyWith(key)
		}
	default:
	}
	return player.Reply{Bell: true}, player.ErrEnded
}

// rekeyWith takes the batch up again in REKEY, and presses key.
func (h *hold) rekeyWith(key player.Key) (player.Reply, error) {
	h.request.Mode = player.ModeRekey
	session, _, err := h.store.Open(h.request)
	if err != nil {
		return player.Reply{Bell: true}, err
	}
	h.Session, h.released = session, false
	return h.Press(key)
}

func (h *hold) View() player.View {
	view := h.Session.View()
	if h.released {
		view.Left = h.left
	}
	return view
}

func (h *hold) Status() batch.Status {
	status := h.Session.Status()
	if errors.Is(status.Over, batch.ErrClosed) {
		status.Over = nil
	}
	return status
}
