package hashmap

import "github.com/fenceline-go/fenceline/core"

// A loader is the function of a LoadOrCompute. It may take long and may use the map, so it
// runs with no bucket locked. It holds a gate instead, which is a lock on one absent key.
//
// Each bucket has a list of the gates for its keys, which a resize moves along with the entries.
// Whoever finds a key absent looks there before adding it, and if the key has a gate, waits
// to hold that. So the key stays absent while a loader runs. Readers, and writers that
// find their key, never look at gates.
//
// Nobody waits for a gate with a bucket locked.
type gate struct {
	mutex
	parked   core.Int32
	hash     uint64
	slot     any       // a *slot[K, V] with the key, and the last value loaded, which the gate's holder owns
	contents *contents // leads to the bucket, wherever resizes have moved it
	extra    bool      // whether it counts in contents.extraGates

	// These belong to the holder of the bucket's lock.
	users core.Plain[int] // the calls that hold the gate or wait for it; the last removes it
	loads core.Plain[int] // how many values have been loaded
	next  gateList
}

type gateList = core.Plain[*gate]

// LoadOrCompute returns the value for key and true, if there is one. Otherwise it
// calls f, stores the value that f returns, and returns it and false. If f cancels,
// nothing is stored, and the result is the zero value and false.
//
// It takes no lock if it finds the key. Goroutines that ask for the same absent key
// wait for the first one's f, and get its value. If that f cancels, one of them calls its own.
//
// f may be slow, as when it does I/O to fill a cache. No other write to the key comes in
// between, so a call that could add the key waits for f. Readers find the key absent, and
// calls on other keys carry on. f may call any method of the map. But a call that could add
// its own key is a deadlock, and so are two functions that each ask for the other's key.
//
// A Clear does not wait for f, so a call that starts after the Clear may run its function for
// the same key meanwhile. The cleared entries are not collected until f returns.
//
// If f panics or calls [runtime.Goexit], that counts as cancelling, and the map is usable.
func (m *Map[K, V]) LoadOrCompute(key K, f func() (value V, cancel bool)) (actual V, loaded bool) {
	mustHave(f != nil, "LoadOrCompute")
	if actual, loaded = m.Load(key); loaded {
		return actual, true
	}
	at, hash := m.lockBucket(key)
	if actual, loaded = valueAt[K, V](at); loaded {
		at.bucket.unlock()
		return actual, true
	}

	g := gateOf[K, V](at, hash, key)
	if g == nil {
		g = newGate[K, V](key)
		m.root.addGate(at, hash, g)
		return m.runLoader(g, f), false
	}

	loads := g.loads.Get()
	t, b := g.enter(at)
	at = find[K, V](t, b, hash, key)
	if g.loads.Get() != loads { // the key had this value during the call, even if it is gone by now
		actual, loaded = g.slot.(*slot[K, V]).value.Get(), true
	} else if actual, loaded = valueAt[K, V](at); !loaded {
		b.unlock()
		return m.runLoader(g, f), false
	}
	g.leave(t)
	b.unlock()
	return actual, true
}

// runLoader calls f, stores its value, and leaves the gate, which the caller holds.
func (m *Map[K, V]) runLoader(g *gate, f func() (V, bool)) (value V) {
	cancel := true
	defer func() {
		if cancel {
			m.root.abandon(g)
		}
	}()
	if value, cancel = f(); cancel {
		return *new(V)
	}
	loaded := g.slot.(*slot[K, V])
	loaded.value.Set(value)
	t, b := g.lockBucket()
	g.loads.Set(g.loads.Get() + 1)
	g.leave(t)
	m.store(lockedKey{table: t, bucket: b}, g.hash, loaded.key.Get(), &value)
	return value
}

// abandon leaves a gate, which the caller holds, with nothing loaded.
func (r *root) abandon(g *gate) {
	t, b := g.lockBucket()
	g.leave(t)
	b.unlock()
	if g.extra { // the table may have grown for it
		r.shrinkIfSparse(t)
	}
}

// mayBeLoading reports whether a write to the key has to call awaitLoader.
func (at lockedKey) mayBeLoading(hash uint64) bool {
	return at.group == nil && at.table.firstGate(hash) != nil
}

// awaitLoader waits for its turn at the gate of an absent key, if there is one, and looks
// the key up again. The bucket is then locked, which keeps the next loader from starting.
func awaitLoader[K comparable, V any](at lockedKey, hash uint64, key K) lockedKey {
	g := gateOf[K, V](at, hash, key)
	if g == nil {
		return at
	}
	t, b := g.enter(at)
	g.leave(t)
	return find[K, V](t, b, hash, key)
}

// gateOf returns the gate for an absent key, or nil.
func gateOf[K comparable, V any](at lockedKey, hash uint64, key K) *gate {
	g := at.table.firstGate(hash)
	for g != nil && (g.hash != hash || g.slot.(*slot[K, V]).key.Get() != key) {
		g = g.next.Get()
	}
	return g
}

// newGate makes a gate and its slot in one allocation.
func newGate[K comparable, V any](key K) *gate {
	both := new(struct {
		_    [0]func() // as in wholeBucket
		gate gate
		slot slot[K, V]
	})
	both.slot.key.Set(key)
	both.gate.slot = &both.slot
	return &both.gate
}

// addGate gives an absent key a new gate, which the caller then holds, and unlocks the bucket.
func (r *root) addGate(at lockedKey, hash uint64, g *gate) {
	t := at.table
	g.state.StoreRelaxed(locked)
	g.hash, g.contents, g.extra = hash, t.contents, t.firstGate(hash) != nil
	g.users.Set(1)
	t.pushGate(g)
	at.bucket.unlock()
	if g.extra { // keep the lists short, however many loaders run at once
		t.extraGates.FetchAdd(1, core.Relaxed)
		r.growIfCrowded(t)
	}
}

// enter unlocks the bucket, waits until it holds the gate, and locks the bucket again.
func (g *gate) enter(at lockedKey) (*table, *bucket) {
	g.users.Set(g.users.Get() + 1)
	at.bucket.unlock()
	g.lock(&g.parked)
	return g.lockBucket()
}

func (g *gate) lockBucket() (*table, *bucket) {
	return g.contents.latest.LoadAcquire().lock(g.hash) // pairs with the store in endResize
}

// leave lets the next user have the gate, or removes it. Its bucket in t is locked.
func (g *gate) leave(t *table) {
	if g.users.Set(g.users.Get() - 1); g.users.Get() > 0 {
		g.unlock()
		return
	}
	link := t.gates(g.hash)
	for link.Get() != g {
		link = &link.Get().next
	}
	link.Set(g.next.Get())
	if g.extra {
		t.extraGates.FetchAdd(-1, core.Relaxed)
	}
}

// gates returns the list of gates of the bucket for hash, which is locked. It returns nil
// if no bucket of that segment has ever had a gate.
func (t *table) gates(hash uint64) *gateList {
	segment, i := t.segmentOf(hash)
	if lists := segment.gates.LoadAcquire(); lists != nil { // pairs with the write in pushGate
		return &(*lists)[i]
	}
	return nil
}

func (t *table) firstGate(hash uint64) *gate {
	if list := t.gates(hash); list != nil {
		return list.Get()
	}
	return nil
}

func (t *table) pushGate(g *gate) {
	if t.gates(g.hash) == nil {
		var none *[]gateList
		segment, _ := t.segmentOf(g.hash)
		lists := make([]gateList, min(t.buckets(), segmentBuckets()))
		segment.gates.CompareExchange(&none, &lists, core.Release, core.Relaxed) // pairs with the load in gates
	}
	list := t.gates(g.hash)
	g.next.Set(list.Get())
	list.Set(g)
}

// takeGates empties the list of a bucket that is moving into t.
func (t *table) takeGates(list *gateList) {
	for g := list.Get(); g != nil; g = list.Get() {
		list.Set(g.next.Get())
		t.pushGate(g)
	}
}
