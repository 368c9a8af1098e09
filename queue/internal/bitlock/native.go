//go:build !modelcheck

package bitlock

func (*Word) lockInModel(uint32) bool { return false }
