//go:build modelcheck

package bitlock

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// lockInModel makes a model thread wait until its tryLock would succeed. A failed try changes
// nothing, so leaving those out loses no behaviour, and the search is far smaller.
func (w *Word) lockInModel(raise uint32) bool {
	t := rc11.Current()
	if t != nil {
		t.Transit(unsafe.Pointer(w), rc11.Cell{Addr: unsafe.Pointer(w), Size: 4}, &rc11.Transition{
			Method: "Lock",
			Order:  rc11.SeqCst,
			Next:   func(was uint64) (uint64, bool) { return was | Locked | uint64(raise), was&Locked == 0 },
		})
	}
	return t != nil
}
