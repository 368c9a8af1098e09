package broadcast

import (
	"testing"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

func TestMain(m *testing.M) {
	testenv.SeedRapid()
	m.Run()
}
