//go:build !modelcheck

package bitlock

import "github.com/fenceline-go/fenceline/internal/undercore/inline"

// Lock is a TryLock that waits for its turn.
func (w *Word) Lock(raise uint32) {
	inline.Do(func() {
		if !w.TryLock(raise) {
			w.spin(raise)
		}
	})
}
