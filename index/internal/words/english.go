package words

import (
	"slices"
	"strings"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/english"
)

// Inflections returns the other forms that term may take as an English noun or
// verb: recipes for recipe, run and runs for running. Not all of them are real
// words, but those that are not occur in no index.
//
// The index holds words as they are written, so that a quoted word and a
// prefix stay exact. Candidates are therefore made here by spelling rules, and
// the Snowball stemmer weeds out those that are other words (news for new).
func Inflections(term string) []string {
	if len(term) < 2 || !isEnglish(term) {
		return nil
	}
	var candidates []string
	for _, base := range bases(term) {
		candidates = append(candidates, inflect(base)...)
	}
	slices.Sort(candidates)
	root := stem(term)
	forms := slices.DeleteFunc(slices.Compact(candidates), func(form string) bool { return stem(form) != root })
	forms = append(forms, irregularForms(term)...)
	slices.Sort(forms)
	return slices.DeleteFunc(slices.Compact(forms), func(form string) bool { return form == term })
}

// derivations are the endings that make one English word out of another.
const derivations = "e es ed ing s y ies ly ely er ers or ors al als ally ial ic ics ical ically " +
	"ion ions ional ation ations ational ate ates ated ating ator ators ative ive ively ity ities " +
	"ize izes ized izing ization izations ance ances ence ences ency ant ants ent ents ently " +
	"ment ments ement ements ness ous ously ful able ible ability ibility ism"

// Relatives returns the words that share a Snowball stem with term, as
// compression does with compressible. It asks exists about each candidate
// before stemming it, which is the slower test.
func Relatives(term string, exists func([]byte) bool) (relatives []string) {
	root := stem(term)
	if len(root) < len("word") || !isEnglish(term) {
		return nil
	}
	consider := func(word []byte) {
		if string(word) != term && exists(word) && stem(string(word)) == root {
			relatives = append(relatives, string(word))
		}
	}
	word := append(make([]byte, 0, len(root)+len("izations")), root...)
	consider(word)
	for ending := range strings.FieldsSeq(derivations) {
		consider(append(word, ending...))
	}
	return relatives
}

func isEnglish(term string) bool {
	return !strings.ContainsFunc(term, func(r rune) bool { return r < 'a' || r > 'z' })
}

func stem(term string) string {
	env := snowballstem.NewEnv(term)
	english.Stem(env)
	return env.Current()
}

// bases returns term and the words of which it could be an inflection.
func bases(term string) []string {
	bases := []string{term}
	for _, ending := range []string{"s", "es", "ed", "ing"} {
		base, ok := strings.CutSuffix(term, ending)
		if !ok || len(base) < 2 {
			continue
		}
		bases = append(bases, base)
		if ending == "s" {
			continue
		}
		bases = append(bases, base+"e")
		switch last := len(base) - 1; base[last] {
		case 'i':
			bases = append(bases, base[:last]+"y")
		case base[last-1]:
			bases = append(bases, base[:last])
		}
	}
	return bases
}

func inflect(base string) []string {
	most, last := base[:len(base)-1], base[len(base)-1:]
	forms := []string{base, base + "s"}
	switch last {
	case "e":
		return append(forms, base+"d", base+"ing", most+"ing")
	case "y":
		return append(forms, base+"ed", base+"ing", most+"ies", most+"ied")
	case "s", "x", "z", "h", "o":
		forms = append(forms, base+"es")
	}
	return append(forms, base+"ed", base+"ing", base+last+"ed", base+last+"ing")
}

// irregulars lists, a word a line, the forms that no rule gives. Those that are
// also common words of another meaning (left, saw, found) are left out.
const irregulars = `
analysis analyses
axis axes
begin begins beginning began begun
bring brings bringing brought
build builds building built
bus buses
buy buys buying bought
calf calves
catch catches catching caught
child children
choose chooses choosing chose chosen
criterion criteria
draw draws drawing drew drawn
eat eats eating ate eaten
fly flies flying flew flown
foot feet
gas gases
give gives giving gave given
go goes going went gone
goose geese
grow grows growing grew grown
half halves
hypothesis hypotheses
index indexes indices
keep keeps keeping kept
knife knives
know knows knowing knew known
loaf loaves
make makes making made
man men
matrix matrices
mouse mice
pay pays paying paid
phenomenon phenomena
radius radii
run runs running ran
say says saying said
sell sells selling sold
send sends sending sent
shelf shelves
sing sings singing sang sung
speak speaks speaking spoke spoken
swim swims swimming swam swum
take takes taking took taken
teach teaches teaching taught
tell tells telling told
thesis theses
thief thieves
throw throws throwing threw thrown
tooth teeth
vertex vertices
vortex vortices
wife wives
wolf wolves
woman women
write writes writing wrote written
`

func irregularForms(term string) []string {
	for line := range strings.Lines(irregulars) {
		if strings.Contains(line, term) && slices.Contains(strings.Fields(line), term) {
			return strings.Fields(line)
		}
	}
	return nil
}

// IsFunctionWord reports whether term is English grammar rather than subject
// matter. Such words match like any other, but say little about relevance even
// in a collection where they happen to be rare.
func IsFunctionWord(term string) bool {
	switch term {
	case "a", "an", "the", "this", "that", "these", "those", "some", "any", "each", "such", "all", "both", "other",
		"i", "me", "my", "we", "us", "our", "you", "your", "he", "him", "his", "she", "her", "it", "its",
		"they", "them", "their", "there", "anyone", "anything", "someone", "something",
		"what", "which", "who", "whom", "whose", "when", "where", "why", "how",
		"am", "is", "are", "was", "were", "be", "been", "being", "do", "does", "did", "done",
		"has", "have", "had", "having", "can", "could", "may", "might", "must", "shall", "should", "will", "would",
		"about", "as", "at", "between", "by", "for", "from", "in", "into", "of", "on", "over", "through",
		"to", "under", "upon", "with", "within",
		"and", "or", "not", "no", "nor", "but", "if", "so", "than", "then", "while", "also", "very":
		return true
	}
	return false
}
