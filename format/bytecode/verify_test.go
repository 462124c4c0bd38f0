package bytecode

import (
	"strings"
	"testing"
)

func TestVerifyRefusesUnsafeCode(t *testing.T) {
	one, drop := Instruction{Op: Small, A: 1}, Instruction{Op: NumberToRegister, A: 1}
	scope := Scope{Pool: &Pool{Texts: []string{"A"}}, Fields: []string{"F"}}
	scope.Pool.Registers[1] = 1
	for _, c := range []struct {
		want string
		code []Instruction
	}{
		{"no operation", []Instruction{{Op: 200}}},
		{"too little", []Instruction{one, {Op: Add}}},
		{"too little", []Instruction{one, {Op: Display}}},
		{"ends with values", []Instruction{one}},
		{"leaves values", []Instruction{one, {Op: Jump, A: 3}, drop}},
		{"into an expression", []Instruction{{Op: Jump, A: 2}, one, drop}},
		{"without counting", []Instruction{{Op: Jump}}},
		{"not arithmetic", []Instruction{one, {Op: WithSmall, B: uint8(Connect)}, drop}},
		{"out of scope", []Instruction{{Op: Jump, A: 2}}},
		{"out of scope", []Instruction{{Op: Refuse, A: 1}}},
		{"out of scope", []Instruction{{Op: IsValid, A: 1}}},
		{"out of scope", []Instruction{{Op: HoldsText, A: 2}}},
		{"out of scope", []Instruction{{Op: Perform, Step: true}}},
		{"out of scope", []Instruction{one, {Op: FindNumberOnDisc}}},
		{"out of scope", []Instruction{{Op: Skip, A: -1}}},
		{"out of scope", []Instruction{{Op: Select}}},
		{"out of scope", []Instruction{{Op: End}}},
	} {
		if err := (&Program{Code: c.code}).Verify(scope); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.code, err, c.want)
		}
	}
	if err := (&Program{Code: []Instruction{one, drop, {Op: Jump, Step: true}}}).Verify(scope); err != nil {
		t.Errorf("a loop that counts its steps: %v", err)
	}
}
