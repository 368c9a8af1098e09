package layout

import (
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/assert"
)

func TestHasPointers(t *testing.T) {
	assert.NotContains(t, []bool{
		HasPointers[bool](), HasPointers[uintptr](), HasPointers[complex128](), HasPointers[struct{}](),
		HasPointers[[0]*int](), HasPointers[[3]struct{ A, B int }](),
	}, true)
	assert.NotContains(t, []bool{
		HasPointers[*int](), HasPointers[string](), HasPointers[[]int](), HasPointers[map[int]int](),
		HasPointers[chan int](), HasPointers[func()](), HasPointers[error](), HasPointers[unsafe.Pointer](),
		HasPointers[[2]time.Time](),
	}, false)
}
