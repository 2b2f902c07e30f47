package store

import "time"

// Contact is what the crawler knows about reaching a host.
type Contact struct {
	// Address is the IP address last connected to.
	Address string `json:"address,omitempty"`
	// Skipped says why the host is not crawled at all, if it is not.
	Skipped string `json:"skipped,omitempty"`
	// Error is the last failure to reach it, cleared by a success.
	Error     string    `json:"error,omitempty"`
	Failures  int       `json:"failures,omitempty"`
	DownSince time.Time `json:"down_since,omitzero"`
	RetryAt   time.Time `json:"retry_at,omitzero"`
	// Encoding is the default charset that its caps.txt declared at CapsAt.
	Encoding string    `json:"encoding,omitempty"`
	CapsAt   time.Time `json:"caps_at,omitzero"`
	// IntroducedAt is when it was last sent the operator's contact.
	IntroducedAt time.Time `json:"introduced_at,omitzero"`
	// Root is a sample of its root menu, by which its other names are known.
	// The slice is replaced, never changed.
	Root []uint32 `json:"root,omitempty"`
	// Via is the domain that first linked to it.
	Via string `json:"via,omitempty"`
	// Limits are the trap limits under which it was last crawled.
	Limits [4]int `json:"limits,omitzero"`
}
