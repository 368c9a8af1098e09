package park

import "unsafe"

// A waiter on an address needs nothing but its place.
type waiter = Waiter[struct{}]

// lists has one list for each address that has waiters, so a crowd on one
// address does not slow another.
type lists []addressList

type addressList struct {
	key unsafe.Pointer
	List[struct{}]
}

func (ls lists) find(key unsafe.Pointer) *addressList {
	for i := range ls {
		if ls[i].key == key {
			return &ls[i]
		}
	}
	return nil
}

func (ls *lists) add(key unsafe.Pointer, w *waiter) {
	l := ls.find(key)
	if l == nil {
		*ls = append(*ls, addressList{key: key})
		l = &(*ls)[len(*ls)-1]
	}
	l.Append(w)
}

// remove reports whether w was still in the list for key.
func (ls *lists) remove(key unsafe.Pointer, w *waiter) bool {
	l := ls.find(key)
	if l == nil || !l.Remove(w) {
		return false
	}
	ls.dropIfEmpty(l)
	return true
}

// take removes the oldest waiter on key, or all of them.
func (ls *lists) take(key unsafe.Pointer, all bool) (chosen Wakeups[struct{}]) {
	l := ls.find(key)
	if l == nil {
		return chosen
	}
	for more := true; more; more = all && !l.Empty() {
		w := l.First()
		l.Remove(w)
		chosen.Add(w)
	}
	ls.dropIfEmpty(l)
	return chosen
}

func (ls *lists) dropIfEmpty(l *addressList) {
	if last := len(*ls) - 1; l.Empty() {
		*l = (*ls)[last]
		(*ls)[last] = addressList{}
		*ls = (*ls)[:last]
	}
}
