//go:build modelcheck && !purego && !race

package proof

import (
	"cmp"
	"iter"
	"math/bits"
	"strings"

	"github.com/fenceline-go/fenceline/hashmap"
	"github.com/fenceline-go/fenceline/internal/test/maptest"
	lin "github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/modelcheck"
	"github.com/fenceline-go/fenceline/sortedmap"
)

func init() { prove(sortedSubject) }

// Under the checker a leaf holds one or two entries, and a branch two or three children.
// So rising keys fill leaves in pairs, and the seventh splits the root:
//
//	Store:bdf        (bd f)
//	Store:bdfhjln    ((bd fh) (jl n))
//
// A call is written Method:keys, and is made for each of the keys in turn. Between takes two.
var sortedSubject = subject{
	name:    "sortedmap",
	sources: []string{"sortedmap/*.go"},
	scenarios: []*scenario{
		// Within a leaf.
		sortedWords("Store:b; Store:bb | Load:bb"),
		sortedPairs("Store:b; Store:b | Load:bb"),
		sortedPairs("Store:b; Store:b | All"),
		sortedWords("Store:b; Store:a | Load:ab"),
		sortedWords("Store:b; Delete:b Store:d | Load:b"),
		sortedByFunc("Store:b; Delete:b Store:d | Load:b"),
		sortedByFunc("Store:b; Delete:b Store:d | Between:ac").within(1),
		sortedByFunc("Store:bd; Delete:b Store:e | Load:d"),
		sortedWords("Store:bd; Delete:b Store:e | All"),
		sortedWords("Store:bd; Delete:d Store:a | Backward"),
		sortedWords("Store:b; Delete:b | Store:d | Load:b").within(1),

		// Writers against each other.
		sortedWords("LoadOrStore:b | LoadOrStore:b"), // both make the first tree
		sortedWords("Store:d; LoadOrStore:b | LoadOrStore:b"),
		sortedWords("LoadAndDelete:b | Swap:b Delete:d"),
		sortedWords("Store:b; CompareAndSwap:b | CompareAndDelete:b"),
		sortedWords("Store:b; Compute:bb | Compute:b"),
		sortedWords("Store:b; Compute:b | Compute:b | Compute:b").within(1),
		sortedWords("Store:b; Panic:b Unknown:b Cancel:b | Remove:b"),
		sortedByFunc("Store:b; BadKey | Store:b"),

		// Splits.
		sortedWords("Store:bd; Store:f | Load:fd"),
		sortedWords("Store:bd; Store:c Store:d | Load:d"),
		sortedWords("Store:bd; Store:a | Swap:d Load:d"),
		sortedWords("Store:bd; Store:c Delete:d | All").within(1),
		sortedWords("Store:bd; Store:c | Chase:d").within(1),
		sortedWords("Store:bd; Store:c | Backward"),
		sortedWords("Store:bdfh; Store:c | Store:g").within(1),
		sortedWords("Store:bdfh; Store:e | From:d"),
		sortedWords("Store:fhdb; Store:c | BackwardFrom:f"),
		sortedStrings("Store:bdfhj Load:ag Between:dj; Store:c | Load:d"),
		sortedByFunc("Store:bdf; Store:c | Load:d"),
		sortedWords("Store:bdfhjl; Store:n | Load:l"), // of the root
		sortedWords("Store:bdfhjl; Store:n | Store:c").within(1),
		sortedWords("Store:bdfhjln Store:prt; Store:v | Store:k").within(1), // of a branch

		// Merges.
		sortedStrings("Store:bdf Delete:b; Delete:d | Load:f"),
		sortedWords("Store:bdf Delete:b; Delete:d | Store:b Load:b").within(1),
		sortedWords("Store:bdf; Delete:f | Swap:d Load:d"), // the two share the entries out
		sortedWords("Store:bdf; Delete:f | All").within(1),
		sortedWords("Store:bdf Delete:b; Delete:d | Delete:f").within(1),
		sortedWords("Store:bdf; Delete:f | Store:c").within(1),
		sortedWords("Store:bdf Delete:b; Delete:d | Min").within(1),
		sortedWords("Store:bdf Delete:b; Delete:f | Max").within(1),
		sortedWords("Store:bdfhj Delete:f; Delete:h | Ceiling:e").within(1),
		sortedWords("Store:bdfhj Delete:f; Delete:h | Floor:i").within(1),
		sortedWords("Store:bdfhjl Delete:f; Delete:h | Store:n").within(1),
		sortedWords("Store:bdfhjlnpr Delete:bj; Delete:l | Delete:d").within(1), // the two get different parents
		sortedWords("Store:bdfhjln Delete:j; Delete:n | From:h").within(1),      // the tree grows shorter
		sortedWords("Store:bdfhjln Delete:j; Delete:n | Delete:l").within(1),    // an only child
		sortedWords("Store:bdfhjln Delete:j; Delete:n | Store:c").within(1),     // branches share their children out
		sortedWords("Store:bdfhjln Store:prtv Delete:b; Delete:d | Load:j"),     // branches merge below the root

		// PopMin.
		sortedQueue("PopMin | Store:b PopMin"),
		sortedQueue("Store:d; PopMin | Store:b"),
		sortedQueue("Store:bdf PopMin; PopMin | PopMin").within(1),
		sortedQueue("Store:bdf PopMin; PopMin | Store:a PopMin").within(1),

		// Clear.
		sortedWords("Store:b; Clear Store:b | Swap:b Load:b"),
		sortedWords("Store:b; Clear | Min"),
		sortedWords("Store:bdf; Clear Store:a | All Size"),

		// A write and a flag, as in Dekker's algorithm.
		sortedWords("Store:b; Store:b LookAtFlag | RaiseFlag Load:b"),
		sortedWords("Store:b; Store:d LookAtFlag | RaiseFlag All"),
		sortedWords("Store:b LookAtFlag | RaiseFlag Load:b"),
		sortedWords("Store:b; Clear LookAtFlag | RaiseFlag Load:b"),
		sortedWords("Store:bd; Store:fb LookAtFlag | RaiseFlag Load:b"),
		sortedWords("Store:bd; Store:fb LookAtFlag | RaiseFlag All").within(1),
		sortedWords("Store:b; Store:b LookAtFlag | Cancel:b | RaiseFlag Load:b"), // the unlock has a waiter to wake
		sortedWords("Store:bdfhjl; Store:np Store:r LookAtFlag | RaiseFlag Load:r").within(1),
	},
	lockFree: []*scenario{
		sortedPairs("Store:b; Compute:b | Load:b All Size"),
		sortedWords("Store:bd; Store:c | From:d"),
		sortedWords("Store:bdf; Delete:f | BackwardFrom:d"),
		sortedWords("Store:bdfhjl; Store:n | Load:b"),
		sortedWords("Store:bdfhjln Delete:j; Delete:n | Load:h"),
		sortedWords("Store:bdfh; Compute:b | Store:g Clear"),    // a split beside a stalled leaf
		sortedWords("Store:bdfhjln Store:p; Store:c | Store:r"), // and beside a stalled split
	},
	blocking: []*scenario{
		sortedWords("Store:b; Store:b | Store:d"),
	},
	generated: scriptsOn(sortedByFunc, "Store:bdfhjln Store:bdfhjln Store:prt Delete:j Delete:bf", sortedCalls, sortedCalls, sortedCalls),
}

const sortedCalls = "Store:a Store:ce Store:k Store:n Compute:d Delete:bd Delete:h Delete:jl Delete:n Load:d Load:l From:h Backward"

// A twin is a key of two words, which compare could be given torn. Both hold the key's letter.
type twin [2]int

func compareTwins(a, b twin) int {
	if a[0] == '!' || b[0] == '!' {
		panic("sortedmap: on purpose")
	}
	check(a[0] == a[1] && a[0] != 0 && b[0] == b[1] && b[0] != 0, "compare got the torn or wiped key %v or %v", a, b)
	return cmp.Compare(a[0], b[0])
}

func sortedWords(script string) *scenario {
	return onSortedMap("one word", sortedmap.New[rune, *cargo], func(r rune) rune { return r }, wrapWord, wrapWord, script)
}

func sortedPairs(script string) *scenario {
	return onSortedMap("two words", sortedmap.New[int, pair], func(r rune) int { return int(r) }, wrapPair, unwrapPair, script)
}

func sortedStrings(script string) *scenario {
	keyOf := func(r rune) string { return "key " + string(r) + strings.Repeat("-", int(r%4)) }
	return onSortedMap("string keys", sortedmap.New[string, *cargo], keyOf, wrapWord, wrapWord, script)
}

func sortedByFunc(script string) *scenario {
	newMap := func() *sortedmap.Map[twin, *cargo] { return sortedmap.NewFunc[twin, *cargo](compareTwins) }
	return onSortedMap("NewFunc", newMap, func(r rune) twin { return twin{int(r), int(r)} }, wrapWord, wrapWord, script)
}

func onSortedMap[K, V comparable](variant string, newMap func() *sortedmap.Map[K, V], keyOf func(rune) K, wrap func(*cargo) V, unwrap func(V) *cargo, script string) *scenario {
	keys, names := map[string]K{}, map[K]string{}
	for _, r := range "!abcdefghijklmnopqrstuvwxyz" {
		keys[string(r)] = keyOf(r)
		names[keys[string(r)]] = string(r)
	}
	var s *scenario
	s = newScenario(variant, func() object {
		o := &sortedObject[K, V]{m: newMap(), keys: keys, nameOf: names, wrap: wrap, unwrap: unwrap}
		eachCall(s, func(call string, _ int) {
			_, letters, _ := strings.Cut(call, ":")
			for _, r := range letters {
				o.track(string(r))
			}
		})
		return o
	}, script)
	return s
}

// A sortedObject checks that the calls on each key are linearizable, where a scan counts as
// a Load of every key in its range.
type sortedObject[K, V comparable] struct {
	keyHistories
	m      *sortedmap.Map[K, V]
	keys   map[string]K
	nameOf map[K]string
	wrap   func(*cargo) V
	unwrap func(V) *cargo
	first  V // the value of the script's first call
}

func (o *sortedObject[K, V]) do(call string, id int) {
	if o.handles(call, id) {
		return
	}
	method, letters, _ := strings.Cut(call, ":")
	const least, beyond = "a", "~"
	key := o.keys[letters]
	switch method {
	case "All":
		o.read(id, func() any { return o.scan(least, beyond, 1, o.m.All()) })
	case "Backward":
		o.scan(least, beyond, -1, o.m.Backward())
	case "From":
		o.scan(letters, beyond, 1, o.m.From(key))
	case "BackwardFrom":
		o.scan(least, letters+beyond, -1, o.m.BackwardFrom(key))
	case "Between":
		o.scan(letters[:1], letters[1:], 1, o.m.Between(o.keys[letters[:1]], o.keys[letters[1:]]))
	case "Min":
		o.scan(least, beyond, 1, o.afterFirst(o.m.Min, o.m.From))
	case "Max":
		o.scan(least, beyond, -1, o.afterFirst(o.m.Max, o.m.BackwardFrom))
	case "Ceiling":
		o.scan(letters, beyond, 1, o.afterFirst(func() (K, V, bool) { return o.m.Ceiling(key) }, o.m.From))
	case "Floor":
		o.scan(least, letters+beyond, -1, o.afterFirst(func() (K, V, bool) { return o.m.Floor(key) }, o.m.BackwardFrom))
	case "Chase":
		o.chase(letters, id)
	case "Size":
		o.m.Size()
	case "Clear":
		o.onEveryKey(lin.MapDelete, func() map[string]int { o.m.Clear(); return nil })
	case "BadKey":
		defer survive()
		o.m.Delete(o.keys["!"])
	default:
		for i, r := range letters {
			o.doOnKey(method, string(r), id+i)
		}
	}
}

func (o *sortedObject[K, V]) doOnKey(method, name string, id int) {
	c := new(cargo)
	c.Set(id)
	key, value := o.keys[name], o.wrap(c)
	if id == firstID && threadOf(id) == 0 {
		o.first = value
	}
	// as records f as a call of a method that the model has.
	as := func(method lin.MapMethod, f func() lin.Response[V]) keyReply {
		return o.onKey(keyCall{Method: method, Key: name, Old: firstID, New: id}, func(keyCall) (reply keyReply) {
			r := f()
			if reply.OK = r.OK; r.OK && method < lin.MapCompareAndSwap {
				reply.Value = o.unwrap(r.Value).Get()
			}
			return reply
		})
	}
	compute := func(like lin.MapMethod, op hashmap.ComputeOp) {
		as(like, func() (old lin.Response[V]) {
			defer survive()
			o.m.Compute(key, func(v V, loaded bool) (V, hashmap.ComputeOp) {
				if old = (lin.Response[V]{Value: v, OK: loaded}); method == "Panic" {
					panic("sortedmap: on purpose")
				}
				return value, op
			})
			return old
		})
	}

	switch known, ok := mapMethods[method]; {
	case method == "Compute":
		compute(lin.MapSwap, hashmap.UpdateOp)
	case method == "Remove":
		compute(lin.MapLoadAndDelete, hashmap.DeleteOp)
	case method == "Cancel", method == "Panic":
		compute(lin.MapLoad, hashmap.CancelOp)
	case method == "Unknown":
		compute(lin.MapLoad, -1)
	case !ok:
		unknown(method)
	default:
		o.read(id, func() any {
			return as(known, func() lin.Response[V] {
				return maptest.Apply(o.m, lin.MapCall[K, V]{Method: known, Key: key, Old: o.first, New: value})
			})
		})
	}
}

// survive recovers from a panic that the script has asked for.
func survive() {
	if cause := recover(); cause != nil {
		if text, _ := cause.(string); !strings.HasPrefix(text, "sortedmap: ") {
			panic(cause)
		}
	}
}

// scan checks a scan that should cover the names from lo up to hi, in the given direction.
func (o *sortedObject[K, V]) scan(lo, hi string, direction int, entries iter.Seq2[K, V]) map[string]int {
	var covered keyHistories
	for i, name := range o.names {
		if lo <= name && name < hi {
			covered.names, covered.histories = append(covered.names, name), append(covered.histories, o.histories[i])
		}
	}
	return covered.onEveryKey(lin.MapLoad, func() map[string]int {
		found, previous := map[string]int{}, ""
		for k, v := range entries {
			name := o.nameOf[k]
			check(lo <= name && name < hi, "key %v is torn, or out of range", k)
			check(previous == "" || cmp.Compare(name, previous) == direction, "key %s follows %s", name, previous)
			found[name], previous = o.unwrap(v).Get(), name
		}
		return found
	})
}

// afterFirst makes a whole scan out of a first step, so that it can be checked as one.
func (o *sortedObject[K, V]) afterFirst(first func() (K, V, bool), rest func(K) iter.Seq2[K, V]) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		key, value, ok := first()
		if !ok || !yield(key, value) {
			return
		}
		for k, v := range rest(key) {
			if k != key && !yield(k, v) {
				return
			}
		}
	}
}

// chase is a scan whose first step deletes a key further on, which it must not then yield.
func (o *sortedObject[K, V]) chase(name string, id int) {
	deleted := false
	for k := range o.m.All() {
		check(k != o.keys[name], "the scan missed its own Delete")
		if !deleted {
			o.doOnKey("Delete", name, id)
			deleted = true
		}
	}
}

func (o *sortedObject[K, V]) verify() {
	o.dekker.verify()
	left := o.scan("a", "~", 1, o.m.All()) // nothing may be lost
	check(o.m.Size() == len(left), "Size is %d with %d entries", o.m.Size(), len(left))
	for _, name := range o.names {
		_, ok := o.m.Load(o.keys[name])
		check(ok == (left[name] != 0), "Load and All disagree about key %s", name)
	}
}

// A queueOfKeys checks that PopMin is linearizable together with Store. The model's state
// is a set of keys, and its input a key to store, or popMin.
type queueOfKeys struct {
	m       *sortedmap.Map[uint8, int]
	history *modelcheck.History[uint32, int, int]
}

const popMin, noKey = -1, 32

var queueOfKeysModel = lin.Model[uint32, int, int]{Step: func(keys uint32, input int) (uint32, int) {
	if input == popMin {
		return keys & (keys - 1), bits.TrailingZeros32(keys)
	}
	return keys | 1<<input, noKey
}}

func sortedQueue(script string) *scenario {
	return newScenario("a queue", func() object {
		return queueOfKeys{sortedmap.New[uint8, int](), modelcheck.NewHistory(queueOfKeysModel)}
	}, script)
}

func (q queueOfKeys) do(call string, _ int) {
	if call == "PopMin" {
		q.history.Do(popMin, q.apply)
		return
	}
	for _, r := range strings.TrimPrefix(call, "Store:") {
		q.history.Do(int(r-'a'), q.apply)
	}
}

func (q queueOfKeys) apply(input int) int {
	if input != popMin {
		q.m.Store(uint8(input), input)
	} else if key, value, ok := q.m.PopMin(); ok {
		check(value == int(key), "key %d has the value %d", key, value)
		return value
	}
	return noKey
}

func (q queueOfKeys) verify() {
	for q.history.Do(popMin, q.apply) != noKey {
	}
	check(q.m.Size() == 0, "Size is %d at the end", q.m.Size())
}
