// Package inline lets a fast path inline into its callers although it is over the
// compiler's budget.
//
// A function whose body is one call of these, on a function literal, is cheap
// enough to inline. The literal is then called from just one place, and the
// compiler inlines such a literal at ten times the budget. A compiler that did not
// would only make slower code; the tests in internal/test/codegen would notice.
//
// Each caller gets a copy of the literal, so keep the slow paths out of it. The
// compiler takes Call inside Call for recursion, so literals that nest must go
// through different functions. A result is copied once for each function that returns
// it, so the queues' literals assign an item, which may be large, to a named result.
package inline

// Each of these calls f, and returns its results.

func Do(f func())                            { f() }
func Call[R any](f func() R) R               { return f() }
func Call2[R, S any](f func() (R, S)) (R, S) { return f() }
func Try(f func() bool) bool                 { return f() }
func Err(f func() error) error               { return f() }
