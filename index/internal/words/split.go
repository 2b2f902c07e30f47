package words

import "strings"

// Token is one word of a query.
type Token struct {
	Term string
	// Bound asks that the word be Joined to the one before wherever it is found.
	Bound bool
}

// Split returns the words of a query's text. A hyphen does not bind, since
// people write well-known and well known alike.
func Split(text string) []Token {
	var (
		tokens   []Token
		s        Scanner
		end      int
		unspaced bool
	)
	for s.Reset([]byte(text)); s.Next(); end, unspaced = s.End, s.Unspaced {
		bound := s.Joined && unspaced == s.Unspaced && !strings.Contains(text[end:s.Start], "-")
		tokens = append(tokens, Token{string(s.Term), bound})
	}
	return tokens
}

// Terms returns the terms of text.
func Terms(text string) (terms []string) {
	for _, token := range Split(text) {
		terms = append(terms, token.Term)
	}
	return terms
}
