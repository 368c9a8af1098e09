// Package sizes holds the containers' thresholds and block sizes. Under the model
// checker each is tiny, so that a test of a few calls reaches the code behind it.
package sizes

import "github.com/fenceline-go/fenceline/internal/standin"

func pick(usual, modelled int) int { return standin.Size(usual, modelled) }
