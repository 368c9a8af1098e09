package torture

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/hashmap"
)

func init() {
	churn := func(d dice) Churn { keys := 4 * d.capacity(); return Churn{d.few(), d.few(), keys, 1 + 1000/keys} }
	register("hashmap/strings", func(d dice) error { return Map(new(hashmap.Map[string, any]), Strings, Interfaces, churn(d)) })
	register("hashmap/interfaces", func(d dice) error { return Map(new(hashmap.Map[any, string]), Interfaces, Strings, churn(d)) })
	register("hashmap/pointers", func(d dice) error { return Map(new(hashmap.Map[any, *Item]), Interfaces, Pointers, churn(d)) })
}

// faultyMap has the fault that the torture should complain of.
type faultyMap struct {
	hashmap.Map[string, string]
	fault string
}

func (m *faultyMap) Load(key string) (string, bool) {
	v, ok := m.Map.Load(key)
	if ok && m.fault == "torn" {
		v = "0" + v
	}
	return v, ok && m.fault != "load missed"
}

func (m *faultyMap) LoadAndDelete(key string) (string, bool) {
	switch m.fault {
	case "came back":
		return m.Map.Load(key)
	case "was lost":
		m.Delete(key)
	}
	return m.Map.LoadAndDelete(key)
}

func (m *faultyMap) Range(f func(k, v string) bool) {
	m.Map.Range(func(k, v string) bool {
		return f(k, v) && m.fault != "range missed" && (m.fault != "visited twice" || f(k, v))
	})
}

func TestMapTortureCatchesFaults(t *testing.T) {
	for _, fault := range []string{"torn", "load missed", "came back", "was lost", "range missed", "visited twice"} {
		assert.ErrorContains(t, Map(&faultyMap{fault: fault}, Strings, Strings, Churn{1, 1, 50, 2}), fault)
	}
}
