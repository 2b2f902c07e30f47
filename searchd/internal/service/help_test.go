package service_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"dilton/internal/query"
	"dilton/searchd"
	"dilton/searchd/internal/service"
)

func defaultHelp() []service.Section {
	return service.New(nil, service.Config{QueryTimeout: searchd.DefaultQueryTimeout}).Help()
}

func TestManualAgreesWithHelp(t *testing.T) {
	file, err := os.ReadFile("../../../docs/searching.md")
	if err != nil {
		t.Fatal(err)
	}
	manual := strings.Join(strings.Fields(string(file)), " ")
	for _, section := range defaultHelp() {
		wanted := append([]string{"## " + section.Heading}, section.Paragraphs...)
		for _, example := range section.Examples {
			wanted = append(wanted, fmt.Sprintf("| `%s` | %s |", example.Name, example.Value))
		}
		for _, fact := range section.Facts {
			wanted = append(wanted, fmt.Sprintf("| %s | %s |", fact.Name, fact.Value))
		}
		for _, want := range wanted {
			if !strings.Contains(manual, want) {
				t.Errorf("docs/searching.md lacks: %s", want)
			}
		}
	}
}

func TestHelpExamplesParse(t *testing.T) {
	for _, section := range defaultHelp() {
		for _, example := range section.Examples {
			if _, err := query.Parse(example.Name); err != nil {
				t.Errorf("%s: %v", example.Name, err)
			}
		}
	}
}
