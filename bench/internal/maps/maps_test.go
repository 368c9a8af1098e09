package maps

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// A forgetful map loses the key 1, and a muddled one gives it the value of 2.
type (
	forgetful struct{ syncMap[int64, int64] }
	muddled   struct{ syncMap[int64, int64] }
)

func (f *forgetful) Store(k, v int64) {
	if k != 1 {
		f.syncMap.Store(k, v)
	}
}

func (m *muddled) Store(k, v int64) {
	if k == 1 {
		v = 2
	}
	m.syncMap.Store(k, v)
}

func TestABrokenMapFailsEveryTrial(t *testing.T) {
	const n = 1000 // calls on three keys, so that each key gets some
	for _, broken := range []func() table[int64]{
		func() table[int64] { return new(forgetful) },
		func() table[int64] { return new(muddled) },
	} {
		for _, trial := range []trial[int64]{iterate[int64], fill[int64], slowestStore[int64]} {
			_, err := trial(broken, ints.keys(n)).Ready()(n)
			require.ErrorContains(t, err, "wrong entries")
		}
		keys := ints.keys(3)()
		_, err := callsOn(filled(broken, keys), keys, mixed, goroutines)(n)
		require.ErrorContains(t, err, "wrong value")
	}
}

func TestReadsBesideAHotKeyAreChecked(t *testing.T) {
	keys := ints.keys(5)()
	broken := filled(func() table[int64] { return new(muddled) }, keys)
	require.ErrorContains(t, loadOthers(broken, keys, 4), "wrong value")
	require.ErrorContains(t, rangeOverAll(broken, keys, 1), "wrong entries")
}

func TestACacheThatNeverLoadsFails(t *testing.T) {
	_, err := warmUp(func() cache { return func(int64, func() (int64, bool)) (int64, bool) { return 0, true } })(2)
	require.ErrorContains(t, err, "wrong value")
}
