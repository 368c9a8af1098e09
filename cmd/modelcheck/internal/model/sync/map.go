package sync

import (
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/order"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A Map starts each run with what was stored outside the search.
type Map struct{ real sync.Map }

// contents is a Map in one run. Calls on different keys are independent, so each key is
// an object. Only Range and Clear depend on which keys there are.
type contents struct {
	keys    *rc11.Object
	entries map[any]*entry
	listed  []*entry // those that have ever been present, in that order
}

type entry struct {
	object          *rc11.Object
	key, value      any
	present, listed bool
	written         rc11.Clock // happens before a call that sees the write
}

// The lowest bits of an entry's state. Those above count its writes.
const (
	present = 1 << iota
	oneWrite
)

func (m *Map) contents(t *rc11.Thread) *contents {
	o := t.Object(unsafe.Pointer(m))
	c, fresh := run.Data[contents](o)
	if fresh {
		c.keys, c.entries = o, map[any]*entry{}
		older := map[any]any{}
		m.real.Range(func(key, value any) bool { older[key] = value; return true })
		for i := order.Range(older); i.Next(); {
			e := c.entry(t, i.First())
			e.value, e.present, e.listed, e.object.State = i.Second(), true, true, present
			c.listed = append(c.listed, e)
		}
	}
	return c
}

func (c *contents) entry(t *rc11.Thread, key any) *entry {
	e := c.entries[key]
	if e == nil {
		e = &entry{object: t.Object(nil), key: key}
		c.entries[key] = e
	}
	return e
}

// A method says whether it may write an entry that is absent, and one that is present.
type method struct {
	name                string
	ifAbsent, ifPresent rc11.Effect
}

// effect is on the entry, and then on the keys if the method may add one.
func (m *method) effect(i int, state uint64) rc11.Effect {
	if i == 1 {
		return rc11.Raises
	} else if state&present != 0 {
		return m.ifPresent
	}
	return m.ifAbsent
}

var (
	load             = &method{"Load", rc11.Reads, rc11.Reads}
	store            = &method{"Store", rc11.Writes, rc11.Writes}
	swap             = &method{"Swap", rc11.Writes, rc11.Writes}
	loadOrStore      = &method{"LoadOrStore", rc11.Writes, rc11.Reads}
	remove           = &method{"Delete", rc11.Reads, rc11.Writes}
	loadAndDelete    = &method{"LoadAndDelete", rc11.Reads, rc11.Writes}
	compareAndSwap   = &method{"CompareAndSwap", rc11.Reads, rc11.Writes}
	compareAndDelete = &method{"CompareAndDelete", rc11.Reads, rc11.Writes}
)

// call makes the step of a method on a key.
func (m *Map) call(t *rc11.Thread, method *method, key any) *entry {
	c := m.contents(t)
	e := c.entry(t, key)
	if step := (&rc11.Step{Effect: method.effect}); method.ifAbsent == rc11.Reads {
		t.Step(step, e.object)
	} else if t.Step(step, e.object, c.keys); !e.listed {
		e.listed, c.listed = true, append(c.listed, e)
		c.keys.State++
	}
	if method != store && method != remove {
		t.Acquire(&e.written)
	}
	if t.Tracing() {
		t.Log("sync.Map: %s of %s, which is %s", method.name, run.Describe(key), map[bool]string{true: "present", false: "absent"}[e.present])
	}
	return e
}

func (e *entry) set(t *rc11.Thread, value any, isPresent bool) {
	e.value, e.present, e.written = value, isPresent, rc11.Clock{}
	t.Release(&e.written)
	if e.object.State = e.object.State&^present + oneWrite; isPresent {
		e.object.State |= present
	}
}

func (m *Map) Load(key any) (value any, ok bool) {
	t := rc11.Current()
	if t == nil {
		return m.real.Load(key)
	}
	e := m.call(t, load, key)
	return e.value, e.present
}

func (m *Map) Store(key, value any) {
	if t := rc11.Current(); t != nil {
		m.call(t, store, key).set(t, value, true)
	} else {
		m.real.Store(key, value)
	}
}

func (m *Map) Swap(key, value any) (previous any, loaded bool) {
	t := rc11.Current()
	if t == nil {
		return m.real.Swap(key, value)
	}
	e := m.call(t, swap, key)
	defer e.set(t, value, true)
	return e.value, e.present
}

func (m *Map) LoadOrStore(key, value any) (actual any, loaded bool) {
	t := rc11.Current()
	if t == nil {
		return m.real.LoadOrStore(key, value)
	}
	e := m.call(t, loadOrStore, key)
	if loaded = e.present; !loaded {
		e.set(t, value, true)
	}
	return e.value, loaded
}

func (m *Map) Delete(key any) { m.delete(remove, key) }

func (m *Map) LoadAndDelete(key any) (value any, loaded bool) { return m.delete(loadAndDelete, key) }

func (m *Map) delete(method *method, key any) (value any, loaded bool) {
	t := rc11.Current()
	if t == nil {
		return m.real.LoadAndDelete(key)
	}
	e := m.call(t, method, key)
	if value, loaded = e.value, e.present; loaded {
		e.set(t, nil, false)
	}
	return value, loaded
}

func (m *Map) CompareAndSwap(key, old, new any) (swapped bool) {
	t := rc11.Current()
	if t == nil {
		return m.real.CompareAndSwap(key, old, new)
	}
	e := m.call(t, compareAndSwap, key)
	if swapped = e.present && e.value == old; swapped {
		e.set(t, new, true)
	}
	return swapped
}

func (m *Map) CompareAndDelete(key, old any) (deleted bool) {
	t := rc11.Current()
	if t == nil {
		return m.real.CompareAndDelete(key, old)
	}
	e := m.call(t, compareAndDelete, key)
	if deleted = e.present && e.value == old; deleted {
		e.set(t, nil, false)
	}
	return deleted
}

func (m *Map) Range(f func(key, value any) bool) {
	t := rc11.Current()
	if t == nil {
		m.real.Range(f)
		return
	}
	c := m.contents(t)
	if t.Step(run.Reading, c.keys); len(c.listed) > 1 {
		t.Caveat(order.Caveat)
	}
	for _, e := range c.listed {
		if value, ok := m.Load(e.key); ok && !f(e.key, value) {
			return
		}
	}
}

// Clear is atomic, as the real one is.
func (m *Map) Clear() {
	t := rc11.Current()
	if t == nil {
		m.real.Clear()
		return
	}
	c := m.contents(t)
	t.Step(&rc11.Step{Verb: "Clear"}, c.keys)
	c.keys.State++
	for _, e := range c.listed {
		t.Touch(e.object)
		e.set(t, nil, false)
	}
}
