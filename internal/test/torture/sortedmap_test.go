package torture

import (
	"iter"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/sortedmap"
)

func init() {
	churn := func(d dice) Churn { keys := 20 * d.capacity(); return Churn{d.few(), d.few(), keys, 1 + 1000/keys} }
	register("sortedmap/strings", func(d dice) error {
		return SortedMap(sortedmap.New[string, any](), SortedStrings, Interfaces, churn(d))
	})
	register("sortedmap/interfaces", func(d dice) error {
		return SortedMap(sortedmap.NewFunc[any, string](Interfaces.Compare), Interfaces, Strings, churn(d))
	})
	register("sortedmap/ints", func(d dice) error {
		same := func(n int) int { return n }
		return SortedMap(sortedmap.New[int, *Item](), Encoding[int]{same, same}, Pointers, churn(d))
	})
}

// faultySortedMap has the fault that the torture should complain of.
type faultySortedMap struct {
	*sortedmap.Map[string, string]
	fault string
}

func (m faultySortedMap) Swap(key, value string) (string, bool) {
	if m.fault == "torn" && SortedStrings.Decode(key)%landmarks == 0 {
		value = "0" + value
	}
	return m.Map.Swap(key, value)
}

func (m faultySortedMap) Load(key string) (string, bool) {
	v, ok := m.Map.Load(key)
	return v, ok && m.fault != "load missed"
}

func (m faultySortedMap) LoadAndDelete(key string) (string, bool) {
	if m.fault == "came back" {
		return m.Map.Load(key)
	}
	v, ok := m.Map.LoadAndDelete(key)
	return v, ok && m.fault != "store to key"
}

func (m faultySortedMap) BackwardFrom(hi string) iter.Seq2[string, string] {
	return func(yield func(k, v string) bool) {
		for k, v := range m.Map.BackwardFrom(hi) {
			if m.fault == "scan missed" || !yield(k, v) || m.fault == "out of turn" && !yield(k, v) {
				return
			}
		}
	}
}

func (m faultySortedMap) PopMin() (string, string, bool) {
	switch m.fault {
	case "popped after":
		return m.Min()
	case "was lost":
		m.Map.PopMin()
	}
	return m.Map.PopMin()
}

func TestSortedMapTortureCatchesFaults(t *testing.T) {
	for _, fault := range []string{"torn", "load missed", "came back", "store to key", "scan missed", "out of turn", "popped after", "was lost"} {
		m := faultySortedMap{sortedmap.New[string, string](), fault}
		// The last key is a landmark, so every read meets one.
		assert.ErrorContains(t, SortedMap(m, SortedStrings, Strings, Churn{1, 1, 2*landmarks + 1, 2}), fault)
	}
}
