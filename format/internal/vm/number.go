package vm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"keydisc/format"
	"keydisc/format/bytecode"
)

const (
	maxDigits   = 1024 // of an intermediate result
	smallDigits = 18   // any number of this many digits fits an int64
)

var (
	errDivision = errors.New("division by zero")
	errHuge     = fmt.Errorf("a result has more than %d digits", maxDigits)

	tooManyDigits = new(big.Int).Exp(big.NewInt(10), big.NewInt(maxDigits), nil)
	powersOfTen   = [smallDigits + 1]int64{
		1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
	}
)

// A number is an exact integer. Each value has one form: it is small exactly
// when both it and its negation fit an int64.
type number struct {
	small int64
	big   *big.Int // never changed once set
}

func fromBig(value *big.Int) number {
	if value.IsInt64() && value.Int64() != math.MinInt64 {
		return number{small: value.Int64()}
	}
	return number{big: value}
}

// fromDigits reads a string of nothing but decimal digits.
func fromDigits(digits string) number {
	digits = strings.TrimLeft(digits, "0")
	if len(digits) > smallDigits {
		value, _ := new(big.Int).SetString(digits, 10)
		return fromBig(value)
	}
	var n number
	for i := range len(digits) {
		n.small = n.small*10 + int64(digits[i]-'0')
	}
	return n
}

func (n number) asBig() *big.Int {
	if n.big != nil {
		return n.big
	}
	return big.NewInt(n.small)
}

func (n number) String() string {
	if n.big != nil {
		return n.big.String()
	}
	return strconv.FormatInt(n.small, 10)
}

func (n number) negative() bool { return n.small < 0 || n.big != nil && n.big.Sign() < 0 }

func (n number) negated() number {
	if n.big != nil {
		return number{big: new(big.Int).Neg(n.big)}
	}
	return number{small: -n.small}
}

func (n number) compare(other number) int {
	if n.big == nil && other.big == nil {
		return cmp.Compare(n.small, other.small)
	}
	return n.asBig().Cmp(other.asBig())
}

// digits spells the number without its sign, after zeros that make it up to width.
// At width 0, zero has no digits.
func (n number) digits(width int) string {
	digits := strings.TrimLeft(n.String(), "-0")
	return strings.Repeat("0", max(0, width-len(digits))) + digits
}

func (n number) fits(digits int) bool {
	if n.big != nil {
		return len(n.digits(0)) <= digits
	}
	return digits > smallDigits || max(n.small, -n.small) < powersOfTen[digits]
}

// digit returns the digit that counts tens to the given power.
func (n number) digit(power int) int64 {
	switch {
	case n.big != nil:
		digits := n.digits(power + 1)
		return int64(digits[len(digits)-1-power] - '0')
	case power > smallDigits:
		return 0
	default:
		return int64(uint64(max(n.small, -n.small)) / uint64(powersOfTen[power]) % 10)
	}
}

// withDigit replaces the digit that counts tens to the given power, and keeps the sign.
func (n number) withDigit(power int, digit int64) number {
	if n.negative() {
		return n.negated().withDigit(power, digit).negated()
	}
	if n.big == nil && n.fits(smallDigits) && power < smallDigits {
		return number{small: n.small + (digit-n.digit(power))*powersOfTen[power]}
	}
	digits := []byte(n.digits(power + 1))
	digits[len(digits)-1-power] = byte('0' + digit)
	return fromDigits(string(digits))
}

// asDigit returns the number for storing in one position.
func (n number) asDigit() (int64, error) {
	if n.big != nil || n.small < 0 || n.small > 9 {
		return 0, fmt.Errorf("one position takes 0 to 9, not %s", n.brief())
	}
	return n.small, nil
}

// brief spells the number for a message, which has a single line.
func (n number) brief() string {
	if digits := len(n.digits(0)); digits > format.Positions/4 {
		return fmt.Sprintf("a number of %d digits", digits)
	}
	return n.String()
}

// smallArithmetic works out a op b, unless the result is not small or does not exist.
func smallArithmetic(op bytecode.Op, a, b int64) (result int64, fits bool) {
	switch op {
	case bytecode.Subtract:
		b = -b
		fallthrough
	case bytecode.Add:
		sum := a + b
		return sum, (sum > a) == (b > 0) && sum != math.MinInt64
	case bytecode.Multiply:
		product := a * b
		short := int64(int32(a)) == a && int64(int32(b)) == b
		return product, short || b == 0 || product/b == a && product != math.MinInt64
	default:
		if b == 0 {
			return 0, false
		}
		if op == bytecode.Divide {
			return a / b, true
		}
		return a % b, true
	}
}

func bigArithmetic(op bytecode.Op, left, right number) (number, error) {
	a, b, result := left.asBig(), right.asBig(), new(big.Int)
	switch {
	case op == bytecode.Add:
		result.Add(a, b)
	case op == bytecode.Subtract:
		result.Sub(a, b)
	case op == bytecode.Multiply:
		result.Mul(a, b)
	case b.Sign() == 0:
		return number{}, errDivision
	case op == bytecode.Divide:
		result.Quo(a, b)
	default:
		result.Rem(a, b)
	}
	if result.CmpAbs(tooManyDigits) >= 0 {
		return number{}, errHuge
	}
	return fromBig(result), nil
}
