//go:build modelcheck && !purego && !race

package proof

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hashmap"
	"github.com/fenceline-go/fenceline/internal/test/maptest"
	lin "github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/modelcheck"
)

func init() { prove(mapSubject) }

// Under the checker a group has two slots. So it takes two entries with values of one
// word, or one with a longer value. A table grows when a new overflow group leaves it
// with more entries than buckets, and shrinks when an emptied bucket leaves it with half as many.
//
// A call is written Method:key. [maptest.IntKeys] says which keys share a bucket.
// In LoadOrCompute:a>Store:b, the loader makes the second call.
var mapSubject = subject{
	name:    "hashmap",
	sources: []string{"hashmap/*.go"},
	scenarios: []*scenario{
		// A read against an update.
		onWords(4, "Store:a; Store:a Store:a | Load:a Load:a"),
		onPairs(4, "Store:a; Store:a Store:a | Load:a"),
		onPairs(4, "Store:a; Store:a | Load:a Load:a"),
		onPairs(4, "Store:a; Store:a Store:a | Range").within(1),
		onPairs(4, "Store:a; Store:a Delete:a | Range"),
		onWords(4, "Store:a | Load:a | Range"),

		// A slot that is deleted and reused.
		onWords(4, "Store:a; Delete:a Store:A | Load:a Load:A"),
		onWords(4, "Store:a; Delete:a RaiseFlag | AwaitFlag Store:b | Load:a"), // by another writer
		onPairs(4, "Store:a; Store:a RaiseFlag | AwaitFlag Store:a | Load:a"),
		onWords(4, "Store:a; Delete:a | Store:b | Load:a").within(1),
		onPairs(4, "Store:a; Store:a | Store:a | Load:a").within(1),
		onStrings(4, "Store:a; Delete:a Store:A | Load:a"),
		onWords(4, "Store:A Store:a; Delete:A Store:b | Load:a Range"),

		// Writers against each other.
		onWords(4, "LoadOrStore:a | LoadOrStore:a"),
		onWords(4, "Store:a; LoadAndDelete:a | LoadAndDelete:a LoadAndStore:a"),
		onWords(4, "Store:a; CompareAndSwap:a | CompareAndDelete:a CompareAndSwap:a"),
		onWords(4, "Store:a; Compute:a | Compute:a | Compute:a").within(1),
		onWords(4, "Store:a; Panic:a Unknown:a | LoadAndStore:a"),
		onWords(4, "Store:a Store:x; DeleteMatching | Swap:a"),
		onWords(4, "Store:a; DeleteMatching | Delete:a"),
		onWords(4, "Store:a Store:b; First | Delete:a"),
		onWords(4, "Store:a Store:b; SweepFirst | Delete:a"),

		// Loaders against calls on their own key.
		onWords(4, "LoadOrCompute:a | LoadOrCompute:a"),
		onWords(4, "LoadOrCompute:a Delete:a | LoadOrCompute:a").within(1),
		onWords(4, "LoadOrCompute:a | Swap:a"),
		onWords(4, "LoadOrCompute:a Delete:a LoadOrCompute:a | Swap:a").within(2),
		onPairs(4, "LoadOrCompute:a | Store:a Load:a"),
		onWords(4, "Cancel:a | LoadOrCompute:a"),
		onWords(4, "PanicInLoader:a | Compute:a"),
		onWords(4, "Cancel:a | Swap:a | LoadOrCompute:a").within(1),
		onWords(4, "Cancel:a Cancel:a | Store:a").within(1),
		onWords(4, "LoadOrCompute:a | LoadOrCompute:a | Clear").within(1),

		// Loaders against other keys. One that awaits the flag would deadlock if it held them up.
		onWords(4, "LoadOrCompute:a>AwaitFlag | Store:A LoadOrCompute:b RaiseFlag").within(1),
		onWords(4, "LoadOrCompute:a | LoadOrCompute:b").within(1),
		onWords(4, "LoadOrCompute:a>LoadOrCompute:b | LoadOrCompute:b").within(1),
		onPairs(0, "Store:b; LoadOrCompute:a>AwaitFlag | Store:x RaiseFlag Swap:a").within(1), // its gate moves
		onPairs(0, "Store:b; LoadOrCompute:a | Store:x Store:y Swap:a").within(1),             // twice
		onPairs(0, "Store:b Store:x; LoadOrCompute:a>Delete:b | Swap:a").within(1),
		onPairs(2, "Store:a Store:x; LoadOrCompute:y | Store:b | Store:a").within(1),
		onPairs(0, "Store:b; Cancel:a>Cancel:c | Swap:a").within(1), // a table grows for gates alone

		// Overflow.
		onPairs(4, "Store:a; Store:b Store:c | Load:c Load:b"),
		onPairs(4, "Store:a; Store:b Store:c | Range"),
		onPairs(4, "Store:a Store:b | Load:a"),
		onPairs(4, "Store:a; Store:b Delete:b | Load:a Load:b"),
		onWords(4, "Store:b Store:c; Store:d Delete:b Store:a | Load:a"),
		onWords(4, "Store:b Store:c Store:d; Store:a Store:a | Load:a | Range"),
		onPairs(4, "Store:b Store:c Store:a; Delete:c Store:a | Load:a"),
		onPairs(4, "Store:a Store:b; Store:c Delete:b | Load:c"),
		onPairs(4, "Store:a Store:b Store:c; Delete:c | Load:b"),
		onWords(4, "Store:a Store:b Store:c; Delete:c Delete:a Store:c | Range").within(1),
		onPairs(8, "Store:a Store:A Store:b Store:c; Delete:b | Range").within(1),
		onPairs(4, "Store:a Store:b; Delete:b Store:b | Load:a Load:b"),

		// Growth.
		onWords(0, "Store:a | Store:x Load:a"), // both make the first table
		onWords(0, "Store:a Store:x; Store:b | Load:a Load:x"),
		onWords(0, "Store:a Store:x; Store:b | Range").within(1),
		onPairs(0, "Store:a; Store:x | Load:x Load:x"), // the key is in an overflow group when it moves
		onPairs(0, "Store:a; Store:x | Swap:a Load:a"),
		onPairs(0, "Store:a; Store:x | Store:y").within(1),
		onPairs(2, "Store:a Store:x; Store:b | Store:x"),                   // in two parts
		onPairs(2, "Store:a Store:x; Store:b | Store:y Store:z").within(1), // one resize on the heels of another
		onWords(2, "Store:a Store:b Store:x; Store:c | Store:x | Load:x").within(1),
		onPairs(0, "Store:a; Store:x | Store:b Store:c Store:d").within(1), // far ahead of the mover
		onPairs(0, "Store:a; Store:x | DeleteMatching").within(1),
		onPairs(0, "Store:a; Store:x | First").within(1),

		// Two resizes during one call. LoadAndDelete begins with a Load that takes no shortcut.
		onPairs(0, "Store:a; Store:x Store:y Store:x | LoadAndDelete:a").within(1),
		onPairs(0, "Store:a; Store:x Delete:x | LoadAndDelete:a").within(1),
		onPairs(0, "Store:a; Store:x Store:y | Range").within(1),
		onPairs(0, "Store:a; Store:x Store:y Store:x | Swap:a").within(1),
		onPairs(0, "Store:a; Store:x Delete:x | Load:a").within(1),

		// Shrinking.
		onPairs(0, "Store:a Store:x; Delete:x | Load:a"),
		onPairs(0, "Store:a Store:x; Delete:x | Store:a"),
		onPairs(0, "Store:a Store:x; Delete:a | Range").within(2),
		onPairs(0, "Store:a Store:x; Delete:a | Sweep").within(1),
		onPairs(0, "Store:a Store:x; Delete:x | Sweep").within(1),
		onPairs(0, "Store:a Store:x Store:b; Delete:x | Delete:b").within(1),
		onPairs(0, "Store:a Store:x; Delete:x | Store:y").within(1), // into the bucket that the mover fills
		onPairs(0, "Store:a Store:x; Delete:a | Store:b").within(1),
		onPairs(0, "Store:a Store:x Store:b; DeleteMatching | Load:b").within(1),

		// Clear.
		onWords(0, "Store:a; Clear Store:a | Swap:a Load:a"),
		onWords(2, "Store:a; Clear Store:x | Range Size | Load:x"),
		onPairs(0, "Store:a; Store:x | Clear Load:a Size"),

		// Keys that equal nothing.
		onFloats("Store:NaN | Store:NaN Range"),
		onFloats("Store:NaN Store:NaN; Clear | Range"),
		onFloats("Store:NaN; Store:NaN | First"),

		// A write and a flag, as in Dekker's algorithm.
		onWords(4, "Store:a; Store:a LookAtFlag | RaiseFlag Load:a"),
		onWords(0, "Store:a LookAtFlag | RaiseFlag Load:a"),
		onWords(0, "Store:a LookAtFlag | RaiseFlag Delete:a"),
		onWords(0, "Store:a LookAtFlag | RaiseFlag Range"),
		onWords(0, "Store:a LookAtFlag | RaiseFlag Size"),
		onWords(0, "Store:a; Clear LookAtFlag | RaiseFlag Load:a"),
		onWords(0, "Store:a; Clear LookAtFlag | RaiseFlag Unknown:a"),
		onFloats("Store:a; Store:NaN LookAtFlag | RaiseFlag Range"),
	},
	lockFree: []*scenario{
		onWords(4, "Store:a; Compute:a Delete:a | Load:a Range Size"),
		onPairs(4, "Store:a; Store:a | Load:a"),
		onPairs(4, "Store:a; Store:b Delete:b | Load:b"),
		onPairs(0, "Store:a; Store:x | Load:a"),          // growth
		onPairs(0, "Store:a Store:x; Delete:x | Load:a"), // shrinking
		onPairs(0, "Store:a; Store:x | Range"),
		onWords(4, "Store:a; Compute:a | Store:x Clear"),
		onWords(4, "LoadOrCompute:a | Load:a Range Clear"),
	},
	blocking: []*scenario{
		onWords(4, "Store:a | Store:b"),
	},
}

func TestGeneratedMapScripts(t *testing.T) {
	if !chosen(mapSubject.name) {
		t.Skip("not among the chosen subjects")
	}
	methods := strings.Fields("Store Store Store Swap LoadOrStore LoadOrCompute Cancel Compute DeleteMatching Delete Delete LoadAndDelete Load Load Range Clear")
	calls := rapid.Custom(func(t *rapid.T) string {
		return rapid.SampledFrom(methods).Draw(t, "method") + ":" + rapid.SampledFrom(strings.Fields("a A b x y")).Draw(t, "key")
	})
	outer := t
	rapid.Check(t, func(t *rapid.T) {
		draw := func(least, most int) string {
			return strings.Join(rapid.SliceOfN(calls, least, most).Draw(t, "calls"), " ")
		}
		on := rapid.SampledFrom([]func(int, string) *scenario{onWords, onPairs, onStrings}).Draw(t, "types")
		s := on(0, draw(0, 5)+"; "+draw(1, 3)+" | "+draw(1, 3)+" | "+draw(1, 3))
		t.Log(s)
		s.test(generated{outer, t}, modelcheck.Random(100, 1))
	})
}

// A cargo is data that the map hands from a writer to a reader. It holds the writer's id.
type cargo = core.Plain[int]

// A pair is a value of two words, which a reader could see torn.
type pair struct {
	cargo *cargo
	id    int
}

func wrapWord(c *cargo) *cargo { return c }
func wrapPair(c *cargo) pair   { return pair{c, c.Get()} }

func unwrapPair(p pair) *cargo {
	check(p.cargo != nil && p.cargo.Get() == p.id, "a torn value")
	return p.cargo
}

func onWords(buckets int, script string) *scenario {
	return onMap("one word", buckets, maptest.IntKeys, wrapWord, wrapWord, script)
}

func onPairs(buckets int, script string) *scenario {
	return onMap("two words", buckets, maptest.IntKeys, wrapPair, unwrapPair, script)
}

func onStrings(buckets int, script string) *scenario {
	return onMap("string keys", buckets, maptest.StringKeys, wrapWord, wrapWord, script)
}

func onFloats(script string) *scenario {
	keys := map[string]float64{"a": 0, "NaN": math.NaN()}
	return onMap("float keys", 0, keys, wrapWord, wrapWord, script)
}

func onMap[K, V comparable](variant string, buckets int, keys map[string]K, wrap func(*cargo) V, unwrap func(V) *cargo, script string) *scenario {
	var s *scenario
	s = newScenario(variant+", hint "+strconv.Itoa(buckets), func() object {
		o := &mapObject[K, V]{m: hashmap.New[K, V](buckets), keys: keys, wrap: wrap, unwrap: unwrap, values: map[int]V{}, loading: map[string]*core.Plain[int]{}}
		eachCall(s, func(call string, id int) {
			if _, name, _ := strings.Cut(call, ":"); name == "NaN" {
				o.track(name + strconv.Itoa(id)) // each is a key of its own
			} else if name != "" {
				o.track(name)
				if !strings.Contains(script, "Clear") { // which lets a second loader start
					o.loading[name] = new(core.Plain[int])
				}
			}
		})
		return o
	}, script)
	return s
}

// eachCall calls f for each call in the script, with the id that it will have.
func eachCall(s *scenario, f func(call string, id int)) {
	for thread, calls := range s.calls {
		for i, call := range calls {
			for depth, call := range strings.Split(call, ">") {
				f(call, 100*thread+10*(i+1)+depth)
			}
		}
	}
}

type (
	keyCall  = lin.MapCall[string, int] // on a key's name, with ids for values
	keyReply = lin.Response[int]
)

var keyModel = lin.MapModel[string, int]()

// keyHistories checks that the calls on each key are linearizable. A call on the
// whole map counts as a call on every key.
type keyHistories struct {
	names     []string
	histories []*modelcheck.History[keyReply, keyCall, keyReply]
	dekker
}

func (h *keyHistories) track(name string) {
	if !slices.Contains(h.names, name) {
		h.names, h.histories = append(h.names, name), append(h.histories, modelcheck.NewHistory(keyModel))
	}
}

func (h *keyHistories) onKey(call keyCall, apply func(keyCall) keyReply) keyReply {
	return h.histories[slices.Index(h.names, call.Key)].Do(call, apply)
}

// onEveryKey records one call of apply, which returns the keys that it found.
func (h *keyHistories) onEveryKey(method lin.MapMethod, apply func() map[string]int) (found map[string]int) {
	var nest func(names []string)
	nest = func(names []string) {
		if len(names) == 0 {
			found = apply()
			return
		}
		h.onKey(keyCall{Method: method, Key: names[0]}, func(keyCall) (reply keyReply) {
			nest(names[1:])
			reply.Value, reply.OK = found[names[0]]
			return reply
		})
	}
	nest(h.names)
	return found
}

// dekker checks that a write is ordered with sequentially consistent operations: if
// the writer then finds the flag down, the thread that raises it sees the write.
type dekker struct {
	flag     core.Bool
	flagDown bool
	raiser   int
	// recheck repeats the raiser's last read, and reports whether it sees the same.
	recheck func() bool
}

// handles makes the call, if it is one on the flag.
func (d *dekker) handles(call string, id int) bool {
	switch call {
	case "RaiseFlag":
		d.flag.Store(true)
		d.raiser = threadOf(id)
	case "LookAtFlag":
		d.flagDown = !d.flag.Load()
	default:
		return false
	}
	return true
}

// read calls f, and again at the end if the caller has raised the flag.
func (d *dekker) read(id int, f func() any) {
	if seen := f(); d.raiser != 0 && threadOf(id) == d.raiser {
		d.recheck = func() bool { return reflect.DeepEqual(seen, f()) }
	}
}

func (d *dekker) verify() { check(!d.flagDown || d.recheck(), "each thread missed the other's write") }

type mapObject[K, V comparable] struct {
	keyHistories
	m      *hashmap.Map[K, V]
	keys   map[string]K
	wrap   func(*cargo) V
	unwrap func(V) *cargo
	values map[int]V // by id
	// Each loader writes its key's variable, so two at once are a data race.
	loading map[string]*core.Plain[int]
}

var mapMethods = map[string]lin.MapMethod{
	"Load": lin.MapLoad, "Store": lin.MapStore, "Delete": lin.MapDelete, "Swap": lin.MapSwap,
	"LoadOrStore": lin.MapLoadOrStore, "LoadAndDelete": lin.MapLoadAndDelete,
	"CompareAndSwap": lin.MapCompareAndSwap, "CompareAndDelete": lin.MapCompareAndDelete,
}

// firstID is the id of a script's first call, whose value the CompareAnd methods expect.
const firstID = 10

func (o *mapObject[K, V]) do(call string, id int) {
	if call == "AwaitFlag" {
		for polls := new(core.Backoff); !o.flag.Load(); {
			polls.Wait()
		}
		return
	}
	if o.handles(call, id) {
		return
	}
	call, nested, _ := strings.Cut(call, ">")
	method, name, _ := strings.Cut(call, ":")
	key := o.keys[name]
	if name == "NaN" {
		name += strconv.Itoa(id)
	}
	c := new(cargo)
	c.Set(id)
	value := o.wrap(c)
	o.values[id] = value
	// as records f as a call of a method that the model has.
	as := func(method lin.MapMethod, f func() (V, bool)) keyReply {
		return o.onKey(keyCall{Method: method, Key: name, Old: firstID, New: id}, func(keyCall) (reply keyReply) {
			var v V
			if v, reply.OK = f(); reply.OK && method < lin.MapCompareAndSwap {
				reply.Value = o.unwrap(v).Get()
			}
			return reply
		})
	}

	loader := func(cancel bool) func() (V, bool) {
		return func() (V, bool) {
			if o.loading[name] != nil {
				o.loading[name].Set(id)
			}
			if nested != "" {
				o.do(nested, id+1)
			}
			return value, cancel
		}
	}

	switch method {
	case "Load":
		o.read(id, func() any { return as(lin.MapLoad, func() (V, bool) { return o.m.Load(key) }) })
	case "Range":
		o.read(id, func() any { return o.onEveryKey(lin.MapLoad, o.collect) })
	case "First":
		for k, v := range o.m.All() {
			o.note(map[string]int{}, k, v)
			break
		}
	case "Sweep":
		o.onEveryKey(lin.MapLoad, func() map[string]int { return o.sweep(false) })
	case "SweepFirst":
		calls := 0
		o.m.DeleteMatching(func(K, V) (bool, bool) { calls++; return false, true })
		check(calls <= 1, "DeleteMatching goes on after a stop")
	case "Size":
		o.read(id, func() any { return o.m.Size() })
	case "Clear":
		o.onEveryKey(lin.MapDelete, func() map[string]int { o.m.Clear(); return nil })
	case "DeleteMatching":
		o.onEveryKey(lin.MapLoadAndDelete, func() map[string]int { return o.sweep(true) })
	case "LoadAndStore":
		as(lin.MapSwap, func() (V, bool) { return o.m.LoadAndStore(key, value) })
	case "LoadOrCompute":
		as(lin.MapLoadOrStore, func() (V, bool) { return o.m.LoadOrCompute(key, loader(false)) })
	case "Cancel":
		as(lin.MapLoad, func() (V, bool) { return o.m.LoadOrCompute(key, loader(true)) })
	case "PanicInLoader":
		as(lin.MapLoad, func() (V, bool) {
			defer recoverFromMap()
			return o.m.LoadOrCompute(key, func() (V, bool) { panic("hashmap: on purpose") })
		})
	case "Compute":
		as(lin.MapSwap, func() (V, bool) {
			return o.compute(key, func() (V, hashmap.ComputeOp) { return value, hashmap.UpdateOp })
		})
	case "Panic":
		as(lin.MapLoad, func() (V, bool) {
			return o.compute(key, func() (V, hashmap.ComputeOp) { panic("hashmap: on purpose") })
		})
	case "Unknown":
		o.read(id, func() any {
			return as(lin.MapLoad, func() (V, bool) { return o.compute(key, func() (V, hashmap.ComputeOp) { return value, -1 }) })
		})
	default:
		known, ok := mapMethods[method]
		if !ok {
			unknown(call)
		}
		as(known, func() (V, bool) {
			reply := maptest.Apply(o.m, lin.MapCall[K, V]{Method: known, Key: key, Old: o.values[firstID], New: value})
			return reply.Value, reply.OK
		})
		if known == lin.MapDelete && threadOf(id) == o.raiser {
			o.recheck = func() bool { _, present := o.m.Load(key); return !present }
		}
	}
}

func recoverFromMap() {
	if cause := recover(); cause != nil {
		if text, _ := cause.(string); !strings.HasPrefix(text, "hashmap: ") {
			panic(cause)
		}
	}
}

// compute returns what Compute passed to its function, even if it then panics.
func (o *mapObject[K, V]) compute(key K, decide func() (V, hashmap.ComputeOp)) (old V, loaded bool) {
	defer recoverFromMap()
	o.m.Compute(key, func(v V, present bool) (V, hashmap.ComputeOp) {
		old, loaded = v, present
		return decide()
	})
	return old, loaded
}

func (o *mapObject[K, V]) collect() map[string]int {
	found := map[string]int{}
	for k, v := range o.m.All() {
		o.note(found, k, v)
	}
	return found
}

// sweep deletes every entry, or none.
func (o *mapObject[K, V]) sweep(all bool) map[string]int {
	found := map[string]int{}
	n := o.m.DeleteMatching(func(k K, v V) (bool, bool) {
		o.note(found, k, v)
		return all, false
	})
	check(n == len(found)*count(all), "DeleteMatching counts %d of %d", n, len(found))
	return found
}

func (o *mapObject[K, V]) note(found map[string]int, k K, v V) {
	id := o.unwrap(v).Get()
	name := "NaN" + strconv.Itoa(id)
	if i := slices.IndexFunc(o.names, func(name string) bool { key, ok := o.keys[name]; return ok && key == k }); i >= 0 {
		name = o.names[i]
	}
	check(slices.Contains(o.names, name) && found[name] == 0, "key %v is torn, or comes twice", k)
	found[name] = id
}

func (o *mapObject[K, V]) verify() {
	o.dekker.verify()
	left := o.onEveryKey(lin.MapLoad, o.collect) // nothing may be lost
	check(o.m.Size() == len(left), "Size is %d with %d entries", o.m.Size(), len(left))
}
