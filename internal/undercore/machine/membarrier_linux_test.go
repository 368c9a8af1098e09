package machine

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMembarrierIsOffOnAndroidAndOnRequest(t *testing.T) {
	t.Setenv("FENCELINE_NO_MEMBARRIER", "")
	assert.True(t, membarrierAllowed("linux"))
	assert.False(t, membarrierAllowed("android"))

	t.Setenv("FENCELINE_NO_MEMBARRIER", "1")
	assert.False(t, membarrierAllowed("linux"))
}
