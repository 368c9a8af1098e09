package broadcast

// The compiler exports another package's function for inlining only if it has
// inlined it here. Without these instances, importers' instances would call the
// functions that this package is built on (go.dev/issue/59070).
var (
	_ Queue[byte]
	_ Subscriber[byte]
)
