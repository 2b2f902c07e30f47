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
	// Encoding is the default charset that its caps.txt declares.
	Encoding string `json:"encoding,omitempty"`
}
