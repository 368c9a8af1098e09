// Package reclaim is what packages rcu and hazard share: a [Pool] of slots in which readers
// announce themselves, and a [Batch] in which retired objects wait.
package reclaim
