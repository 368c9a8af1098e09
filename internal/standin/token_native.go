//go:build !modelcheck

package standin

func modelThread() Token { return 0 }
