package core

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// A Pad keeps the fields on either side of it off one cache line, so that a
// processor writing one does not slow another that uses the other. Use it as a
// blank field. It takes 128 bytes.
type Pad struct{ _ backend.Pad }
