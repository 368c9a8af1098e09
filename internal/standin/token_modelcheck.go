//go:build modelcheck

package standin

import "github.com/fenceline-go/fenceline/internal/undercore/rc11"

// modelThread replaces the stack address, which differs from one execution to the next.
func modelThread() Token {
	if t := rc11.Current(); t != nil {
		return Token(t.ID())
	}
	return 0
}
