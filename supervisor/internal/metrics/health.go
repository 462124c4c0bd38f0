package metrics

import (
	"fmt"
	"log/slog"
	"net/http"
	"sync"
	"time"
)

// freshFor is how long one try answers for, so that callers cannot keep the disc busy.
const freshFor = time.Second

// health answers whether the store can write.
type health struct {
	check    func() error
	patience time.Duration
	log      *slog.Logger

	mu     sync.Mutex
	latest *try
}

type try struct {
	done  chan struct{}
	err   error
	ended time.Time
}

func (t *try) stale() bool {
	select {
	case <-t.done:
		return time.Since(t.ended) > freshFor
	default:
		return false
	}
}

func (h *health) try() *try {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.latest == nil || h.latest.stale() {
		t := &try{done: make(chan struct{})}
		h.latest = t
		go func() {
			defer close(t.done)
			if t.err = h.check(); t.err != nil {
				h.log.Error("the store cannot write", "cause", t.err)
			}
			t.ended = time.Now()
		}()
	}
	return h.latest
}

// ServeHTTP keeps the cause to the log: it may name a batch or a path.
func (h *health) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	t := h.try()
	select {
	case <-t.done:
		if t.err != nil {
			http.Error(w, "the store cannot write; the log says why", http.StatusServiceUnavailable)
		} else {
			fmt.Fprintln(w, "ok")
		}
	case <-time.After(h.patience):
		http.Error(w, "the store has not finished a write in "+h.patience.String(), http.StatusServiceUnavailable)
	}
}
