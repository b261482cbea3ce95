package main

import (
	"slices"
	"sync"
)

// cache keeps the most recently used values, within a budget of source bytes. The newest always stays.
type cache[V any] struct {
	budget  int
	lock    sync.Mutex
	entries []*entry[V]
}

type entry[V any] struct {
	key   string
	size  int
	value func() V
}

// get returns the value under key. If there is none and build is given, it builds it once for all callers.
func (c *cache[V]) get(key string, size int, build func() V) (value V, found bool) {
	c.lock.Lock()
	var wanted *entry[V]
	if at := slices.IndexFunc(c.entries, func(e *entry[V]) bool { return e.key == key }); at >= 0 {
		wanted = c.entries[at]
		c.entries = slices.Delete(c.entries, at, at+1)
	} else if build != nil {
		wanted = &entry[V]{key, size, sync.OnceValue(build)}
	} else {
		c.lock.Unlock()
		return value, false
	}
	c.entries = slices.Insert(c.entries, 0, wanted)
	total := 0
	for at, kept := range c.entries {
		if total += kept.size; total > c.budget && at > 0 {
			c.entries = slices.Delete(c.entries, at, len(c.entries))
			break
		}
	}
	c.lock.Unlock()
	return wanted.value(), true
}
