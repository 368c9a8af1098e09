//go:build !modelcheck

package backend

import "unsafe"

// NoteRead and NoteWrite announce a non-atomic access to the model checker.

func NoteRead(p unsafe.Pointer, size uintptr)  {}
func NoteWrite(p unsafe.Pointer, size uintptr) {}

// LoadRacy copies *p while a StoreRacy may be writing it, like a relaxed load
// of each word. The copy may be torn, so the caller must validate it before any
// use. Each pointer in it is whole, which is all that the collector needs.
//
//go:norace
func LoadRacy[T any](p *T) T { return *p }

// StoreRacy is the writer's side of LoadRacy. Writers must exclude each other.
//
//go:norace
func StoreRacy[T any](p *T, v T) { *p = v }
