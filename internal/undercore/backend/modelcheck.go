//go:build modelcheck

package backend

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// This back end hands each operation of a model thread to package rc11. On any other
// goroutine it is an ordinary atomic operation.

// Name names the back end.
const Name = "modelcheck"

// Modelled reports whether this is the model checker's back end.
const Modelled = true

func modelLoad(c rc11.Cell, o Order) rc11.Value {
	if t := rc11.Current(); t != nil {
		return t.Load(c, rc11.Order(o))
	}
	return outsideLoad(c)
}

func modelStore(c rc11.Cell, v rc11.Value, o Order) {
	if t := rc11.Current(); t != nil {
		t.Store(c, v, rc11.Order(o))
		return
	}
	outsideUpdate(c, rc11.Swap, v)
}

func modelUpdate(c rc11.Cell, k rc11.Kind, v rc11.Value, o Order) (old rc11.Value) {
	if t := rc11.Current(); t != nil {
		return t.Update(c, k, v, rc11.Order(o))
	}
	return outsideUpdate(c, k, v)
}

func modelCompareExchange(c rc11.Cell, old, v rc11.Value, success, failure Order, weak bool) (seen rc11.Value, ok bool) {
	if t := rc11.Current(); t != nil {
		return t.CompareExchange(c, old, v, rc11.Order(success), rc11.Order(failure), weak)
	}
	seen = outsideCompareExchange(c, old, v)
	return seen, seen == old
}

// Fence issues a fence of order o. Outside the model every operation is SeqCst already.
func Fence(o Order) { modelFence(rc11.Order(o)) }

func SignalFence() {}
func LightFence()  { modelFence(rc11.Light) }
func HeavyFence()  { modelFence(rc11.Heavy) }

func modelFence(o rc11.Order) {
	if t := rc11.Current(); t != nil {
		t.Fence(o)
	}
}

// NoteRead and NoteWrite announce a non-atomic access. Variables of size zero share
// addresses, and cannot race.

func NoteRead(p unsafe.Pointer, size uintptr) {
	if t := rc11.Current(); size > 0 && t != nil {
		t.NoteRead(p)
	} else if size > 0 {
		rc11.NoteOutsider(p, false)
	}
}

func NoteWrite(p unsafe.Pointer, size uintptr) {
	if t := rc11.Current(); size > 0 && t != nil {
		t.NoteWrite(p)
	} else if size > 0 {
		rc11.NoteOutsider(p, true)
	}
}

// LoadRacy copies *p with a relaxed load of each word.
//
//go:norace
func LoadRacy[T any](p *T) T {
	if t := rc11.Current(); t != nil {
		return rc11.LoadWords(t, p)
	}
	rc11.NoteOutsider(unsafe.Pointer(p), false)
	return *p
}

// StoreRacy is the writer's side of LoadRacy.
//
//go:norace
func StoreRacy[T any](p *T, v T) {
	if t := rc11.Current(); t != nil {
		rc11.StoreWords(t, p, v)
		return
	}
	rc11.NoteOutsider(unsafe.Pointer(p), true)
	*p = v
}
