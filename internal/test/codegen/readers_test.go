package codegen

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReadersFastPathsInline(t *testing.T) {
	assertInlined(t, map[probe]string{
		"(x *seqlock.Value[[4]int]) [4]int { return x.Load() }":                      `loadAfterWrite`,
		"(r *rcu.Reader, v *rcu.Value[int]) { r.Lock(); *v.Load() = 1; r.Unlock() }": `^$`,
		"(d *rcu.Domain) { d.ReadLock().Unlock() }":                                  `search`,
		"(g *hazard.Guard[int], p *core.Pointer[int]) { g.Protect(p); g.Reset() }":   `^$`,
	})
}

// The copy is made of plain loads, which the compiler must not put off until their use.
func TestInlinedSeqlockCopiesBetweenItsLooks(t *testing.T) {
	const p = "(x *seqlock.Value[struct{ a, b int }], use bool) int { if v, ok := x.TryLoad(); ok && use { return v.a + v.b }; return 0 }"
	var offsets []string
	for _, load := range compileTuned(t, p)[p].matching(`\(AX\)`).matching(`^[^T]`) { // TESTB checks for nil
		offsets = append(offsets, regexp.MustCompile(`(\d*)\(AX\)`).FindStringSubmatch(load.args)[1])
	}
	require.Len(t, offsets, 4)
	assert.Equal(t, []string{"", ""}, []string{offsets[0], offsets[3]})
	assert.ElementsMatch(t, []string{"8", "16"}, offsets[1:3])
}
