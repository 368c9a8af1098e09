package park

import "unsafe"

// A waiter on an address needs nothing but its place.
type waiter = Waiter[struct{}]

// lines has one line for each address that has waiters, so a crowd on one
// address does not slow another.
type lines []addressLine

type addressLine struct {
	key unsafe.Pointer
	Line[struct{}]
}

func (ls lines) find(key unsafe.Pointer) *addressLine {
	for i := range ls {
		if ls[i].key == key {
			return &ls[i]
		}
	}
	return nil
}

func (ls *lines) add(key unsafe.Pointer, w *waiter) {
	l := ls.find(key)
	if l == nil {
		*ls = append(*ls, addressLine{key: key})
		l = &(*ls)[len(*ls)-1]
	}
	l.Append(w)
}

// remove reports whether w was still in the line for key.
func (ls *lines) remove(key unsafe.Pointer, w *waiter) bool {
	l := ls.find(key)
	if l == nil || !l.Remove(w) {
		return false
	}
	ls.dropIfEmpty(l)
	return true
}

// take removes the oldest waiter on key, or all of them, linked through next.
func (ls *lines) take(key unsafe.Pointer, all bool) (first *waiter) {
	if l := ls.find(key); l != nil {
		if all {
			first = l.takeAll()
		} else {
			first = l.Take()
		}
		ls.dropIfEmpty(l)
	}
	return first
}

func (ls *lines) dropIfEmpty(l *addressLine) {
	if last := len(*ls) - 1; l.Empty() {
		*l = (*ls)[last]
		(*ls)[last] = addressLine{}
		*ls = (*ls)[:last]
	}
}
