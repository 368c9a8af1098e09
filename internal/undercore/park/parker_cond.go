//go:build !(gc && !go1.28 && !race && !purego && !modelcheck)

package park

import "sync"

// A parker blocks one goroutine.
type parker struct {
	mu       sync.Mutex
	changed  sync.Cond
	unparked bool

	undurable chan struct{} // if set, it takes the place of the rest
}

// undurableParker returns a parker that testing/synctest never counts as durably blocked.
// Call it outside any bubble.
func undurableParker() parker { return parker{undurable: make(chan struct{}, 1)} }

// park returns once unpark has been called, before or after it.
func (p *parker) park() {
	if p.undurable != nil {
		<-p.undurable
		return
	}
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
	if p.undurable != nil {
		select {
		case p.undurable <- struct{}{}:
		default:
		}
		return
	}
	p.mu.Lock()
	p.unparked = true
	p.changed.Signal()
	p.mu.Unlock()
}
