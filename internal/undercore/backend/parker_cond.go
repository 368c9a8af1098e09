//go:build !(gc && !go1.28 && !race && !purego && !modelcheck)

package backend

import "sync"

// A parker blocks one goroutine.
type parker struct {
	mu       sync.Mutex
	changed  sync.Cond
	unparked bool
}

// park returns once unpark has been called, before or after it.
func (p *parker) park() {
	p.mu.Lock()
	p.changed.L = &p.mu
	for !p.unparked {
		p.changed.Wait()
	}
	p.unparked = false
	p.mu.Unlock()
}

// unpark ends the current park or the next one, and happens before that returns.
func (p *parker) unpark() {
	p.mu.Lock()
	p.unparked = true
	p.changed.Signal()
	p.mu.Unlock()
}
