package console

import (
	"cmp"
	"io"
	"sync"

	"golang.org/x/term"
)

// modes keeps a terminal in the mode that is wanted. A shell sets its own when a
// job stops, and does not put the job's back when it goes on.
type modes struct {
	fd           int
	stopWatching func() // nil until a mode is first set

	mu      sync.Mutex
	found   *term.State // nil unless a mode is set
	polling bool
	isRaw   bool
}

func (m *modes) raw(read func() error) error {
	if err := m.change(func() { m.isRaw = true }); err != nil {
		return err
	}
	err := read()
	return cmp.Or(err, m.change(func() { m.isRaw = false }))
}

func (m *modes) startPolling() error { return m.setPolling(true) }
func (m *modes) stopPolling() error  { return m.setPolling(false) }

func (m *modes) setPolling(on bool) error {
	if m.polling == on {
		return nil
	}
	return m.change(func() { m.polling = on })
}

func (m *modes) change(edit func()) (err error) {
	if m.stopWatching == nil {
		m.stopWatching = onResume(m.resume)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.found == nil {
		if m.found, err = term.GetState(m.fd); err != nil {
			return err
		}
	}
	edit()
	return m.apply()
}

func (m *modes) apply() error {
	if m.isRaw {
		_, err := term.MakeRaw(m.fd)
		return err
	}
	if err := term.Restore(m.fd, m.found); err != nil {
		return err
	}
	if m.polling {
		return giveSingleKeys(m.fd)
	}
	m.found = nil
	return nil
}

func (m *modes) resume() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.found != nil {
		_ = m.apply() // a terminal that fails will fail the reader too
	}
}

// suspend does for Ctrl-Z what the system does outside raw mode.
func (m *modes) suspend(screen io.Writer) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := term.Restore(m.fd, m.found); err != nil {
		return err
	}
	_, _ = io.WriteString(screen, "^Z\n") // the job can stop without it
	return cmp.Or(stopJob(), m.apply())
}

func (m *modes) close() error {
	if m.stopWatching != nil {
		m.stopWatching()
		defer func() { m.stopWatching = nil }()
	}
	return m.stopPolling()
}
