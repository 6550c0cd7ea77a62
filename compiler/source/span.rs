//! Spans: eight bytes that say where a piece of text stands, and which macro expansion produced it.

/// A stretch of source text. The default span is no place at all.
///
/// The span of a token from a macro's body stands inside the `#define`, and also names the expansion that copied the
/// token out. [`Sources::written`](super::Sources::written) leads from there back to the macro's use.
///
/// Its [`start`](Self::start) and its [`extent`](Self::extent) share one integer, so that it is passed in one register.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span(u64);

const EXPANDED: u32 = 1 << 31;
const IN_STATE: u32 = 1 << 30;
const SHORT_LENGTH_BITS: u32 = 7;
const MAX_SHORT_LENGTH: u32 = (1 << SHORT_LENGTH_BITS) - 1;
const STATE_COUNT: u32 = IN_STATE >> SHORT_LENGTH_BITS;

/// The number of one use of a macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ExpansionId(pub(super) u32);

impl ExpansionId {
    /// How many expansions spans can tell apart.
    pub(super) const COUNT: usize = (EXPANDED >> SHORT_LENGTH_BITS) as usize;
}

impl Span {
    pub(super) fn new(start: u32, extent: u32) -> Span {
        Span(u64::from(extent) << 32 | u64::from(start))
    }

    /// Whether this span stands for no place.
    pub fn is_none(self) -> bool {
        self.start() == 0
    }

    /// An offset in the space that all files share. No file has offset 0.
    pub(super) fn start(self) -> u32 {
        self.0 as u32
    }

    /// The length; or [`EXPANDED`] or [`IN_STATE`], a number, and the length in the lowest [`SHORT_LENGTH_BITS`].
    fn extent(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub(super) fn length(self) -> u32 {
        if self.extent() < IN_STATE { self.extent() } else { self.extent() & MAX_SHORT_LENGTH }
    }

    pub fn contains(self, other: Span) -> bool {
        self.start() <= other.start() && other.start() + other.length() <= self.start() + self.length()
    }

    /// The macro expansion that produced this text, if one did.
    pub fn expansion(self) -> Option<ExpansionId> {
        (self.extent() & EXPANDED != 0).then_some(ExpansionId((self.extent() & !EXPANDED) >> SHORT_LENGTH_BITS))
    }

    /// This part of a macro's body, as copied out by `expansion`.
    pub fn expanded_by(self, expansion: ExpansionId) -> Span {
        let extent = EXPANDED | expansion.0 << SHORT_LENGTH_BITS | self.length().min(MAX_SHORT_LENGTH);
        Span::new(self.start(), extent)
    }

    /// The number of the [frame state](crate::tac::frame_state) of a statement with this span, or 0.
    pub fn state(self) -> u32 {
        if self.extent() & (EXPANDED | IN_STATE) == IN_STATE {
            (self.extent() - IN_STATE) >> SHORT_LENGTH_BITS
        } else {
            0
        }
    }

    /// The same place in another state. A span within a macro has no room for one, and none has for a huge number.
    pub fn in_state(self, state: u32) -> Span {
        match state {
            _ if self.is_none() || self.expansion().is_some() => self,
            0 | STATE_COUNT.. => Span::new(self.start(), self.length()),
            _ => Span::new(self.start(), IN_STATE | state << SHORT_LENGTH_BITS | self.length().min(MAX_SHORT_LENGTH)),
        }
    }

    /// From the start of this span to the end of `last`. Unless both come from the same expansion, or from none, the
    /// result is this span alone; [`Sources::join`](super::Sources::join) does better then.
    pub fn to(self, last: Span) -> Span {
        let end = last.start() + last.length();
        if self.is_none() || self.expansion() != last.expansion() || end < self.start() + self.length() {
            return self;
        }
        self.resized(self.start(), (end - self.start()).min(IN_STATE - 1))
    }

    /// The empty span just after this one, where something missing belongs.
    pub fn after(self) -> Span {
        self.resized(self.start() + self.length(), 0)
    }

    /// The bytes `range` of this span's text.
    pub fn part(self, range: std::ops::Range<usize>) -> Span {
        if self.is_none() || range.end > self.length() as usize {
            return self;
        }
        self.resized(self.start() + range.start as u32, range.len() as u32)
    }

    fn resized(self, start: u32, length: u32) -> Span {
        let plain = Span::new(start, length);
        self.expansion().map_or(plain, |expansion| plain.expanded_by(expansion))
    }
}
