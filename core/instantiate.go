package core

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// A generic method is compiled in the package that instantiates it, which can
// inline a function from a package that it does not import only if the body came
// along in core's export data. The compiler puts it there only if core's own code
// needed it. Without these instances, users would pay a call into the back end
// for every operation (go.dev/issue/59070).
var (
	_ Pointer[struct{}]
	_ Plain[struct{}]
	_ Racy[struct{}]
	_ WeakPointer[struct{}]
	_ Cursor[struct{}]
	_ Atomic[backend.Uint128]
	_ Ref[backend.Uint128]
)
