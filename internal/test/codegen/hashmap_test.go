package codegen

import "testing"

func TestMapShortcutsInline(t *testing.T) {
	assertInlined(t, map[probe]string{
		"(m *hashmap.Map[int, int], k int) { v, _ := m.Load(k); m.Store(k, v+1) }": `ofRest|\.load|prepare|lockSlowly|wake|relocate|findAndStore`,
	})
}
