//! The line to the engine under test, and what has gone over it.

use crate::engine::{Answer, Backend, Failure, Request, Stored};
use crate::term::{Arena, Batch, Id};

pub struct EngineLink<'a> {
    pub backend: Box<dyn Backend + 'a>,
    /// While it is `Some`, every request is kept here.
    pub log: Option<Vec<Stored>>,
    /// How long the log was when the last family began.
    pub logged_before: usize,
    /// The answer to the last request.
    pub(super) answer: Answer,
    pub(super) is_answered: bool,
    /// If this is set, it is the answer to the next request, which is one that the engine has answered already.
    pub(super) repeated: Option<Answer>,
    /// The most states in one request. It is lowered if the engine cannot answer that many in time.
    pub(super) largest_batch: usize,
    /// The last request of the family at hand, with its state in `last_sigma`.
    last: Option<Request<'static>>,
    last_sigma: Vec<Id>,
}

impl<'a> EngineLink<'a> {
    pub(super) fn new(backend: Box<dyn Backend + 'a>) -> EngineLink<'a> {
        EngineLink {
            backend,
            log: None,
            logged_before: 0,
            answer: Answer::default(),
            is_answered: false,
            repeated: None,
            largest_batch: Batch::MAX,
            last: None,
            last_sigma: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn begin_family(&mut self) {
        self.last = None;
        self.is_answered = false;
        self.logged_before = self.log.as_ref().map_or(0, Vec::len);
    }

    #[inline]
    pub(super) fn send(&mut self, arena: &mut Arena, request: &Request<'_>) -> Result<(), Failure> {
        self.answer.clear();
        self.last = Some(Request { sigma: &[], ..*request });
        self.last_sigma.clear();
        self.last_sigma.extend_from_slice(request.sigma);
        if let Some(answer) = self.repeated.take() {
            self.answer = answer;
            return Ok(());
        }
        if let Some(log) = &mut self.log {
            log.push(Stored::new(arena, request));
        }
        let asked = self.backend.ask(arena, request, &mut self.answer);
        self.is_answered = asked.is_ok();
        asked
    }

    pub(super) fn last_request(&self) -> Option<Request<'_>> {
        self.last.map(|last| Request { sigma: &self.last_sigma, ..last })
    }
}
