//! Numbers and booleans. Digits are written directly: `format!` would take most of the time.

use super::writer::Writer;

impl Writer {
    pub(super) fn decimal(&mut self, n: usize) {
        if n >= 10 {
            self.decimal(n / 10);
        }
        self.out.push(char::from(b'0' + (n % 10) as u8));
    }

    fn digits(&mut self, count: usize) {
        for _ in 0..count {
            self.out.push(char::from(b'0' + self.rng.below(10) as u8));
        }
    }

    fn nonzero_digit(&mut self) {
        let digit = self.rng.between(1, 9);
        self.decimal(digit);
    }

    fn maybe_minus(&mut self) {
        if self.rng.one_in(2) {
            self.out.push('-');
        }
    }

    /// Every length is equally likely, so that the length cannot be predicted.
    pub(super) fn integer(&mut self, max_digits: usize) {
        match self.rng.below(max_digits) {
            0 => self.digits(1),
            more => {
                self.nonzero_digit();
                self.digits(more);
            }
        }
    }

    pub(super) fn signed_integer(&mut self) {
        let magnitude = [10, 100, 100, 1000][self.rng.below(4)];
        let magnitude = self.rng.below(magnitude);
        if magnitude != 0 {
            self.maybe_minus();
        }
        self.decimal(magnitude);
    }

    pub(super) fn price(&mut self) {
        self.integer(4);
        self.out.push('.');
        self.digits(2);
    }

    pub(super) fn long_float(&mut self) {
        self.maybe_minus();
        let whole = self.rng.between(1, 179);
        self.decimal(whole);
        self.out.push('.');
        self.digits(15 - whole.ilog10() as usize);
        self.nonzero_digit();
    }

    pub(super) fn exponent_float(&mut self) {
        self.maybe_minus();
        self.nonzero_digit();
        self.out.push('.');
        let fraction = self.rng.between(1, 15);
        self.digits(fraction);
        self.choice(&["e-", "e-", "e+", "e", "E-", "E+"]);
        let largest = if self.rng.one_in(8) { 300 } else { 30 };
        let exponent = self.rng.between(1, largest);
        self.decimal(exponent);
    }

    pub(super) fn boolean(&mut self) {
        self.choice(&["true", "false"]);
    }
}
