// Package broadcast is a bounded queue in which every subscriber gets every item.
//
// Use it in place of a list of channels, one for each listener: for events, configuration
// changes, or a live feed to many clients. An item is stored once, however many subscribers
// read it. Do not use it to share work out, where each item should go to one consumer: that
// is package mpmc. If readers need only the latest value, use package rcu or seqlock.
//
// Each subscriber chooses what happens when it falls a whole capacity behind. One from
// [Queue.Subscribe] holds the producers back, as a full channel does. One from
// [Queue.SubscribeLossy] skips what has been overwritten, and counts it.
//
// The algorithm is that of the LMAX Disruptor, and the source of [Queue] explains it. Package
// [github.com/fenceline-go/fenceline/queue] describes what all the queues share, and
// defines the terms used here. [Migrating] sets this package beside a list of channels.
//
// [Migrating]: https://github.com/fenceline-go/fenceline/blob/main/docs/migrating.md
package broadcast
