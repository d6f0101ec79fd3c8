//! Steps from header to header for as long as each follows from the last. It decodes nothing.

use std::io;

use super::archive::Archive;
use super::link::{self, KnownLink};
use crate::block::Info;
use crate::frame::Source;
use crate::frame::header::{Digest, END_KIND, END_LEN, HEADER_LEN, Header, START};

/// The most zeros that one step passes.
const MAX_PADDING: usize = 1 << 10;
/// No frame holds this much, so the top two bytes of a total tell an end marker from other data.
const MAX_TOTAL: u64 = 1 << 48;

#[derive(Clone, Copy, Default)]
pub struct Walker {
    pub offset: u64,
    /// `None` between frames.
    pub frame: Option<OpenFrame>,
}

#[derive(Clone, Copy)]
pub struct OpenFrame {
    pub link: KnownLink,
    /// Of the blocks that have been passed.
    pub content: Digest,
    /// Whether those are all since the frame's start.
    pub is_whole: bool,
}

/// What a walker has passed.
#[derive(Clone, Copy)]
pub struct Step {
    pub element: Element,
    /// Whether it was damaged, but so little that what it said is certain.
    pub is_repaired: bool,
}

#[derive(Clone, Copy)]
pub enum Element {
    Padding,
    Start,
    /// The payload may be damaged, or cut short.
    Block(Header, Info),
    End(Digest),
}

impl Element {
    fn intact(self) -> Step {
        Step { element: self, is_repaired: false }
    }

    fn repaired(self) -> Step {
        Step { element: self, is_repaired: true }
    }
}

impl OpenFrame {
    pub fn at_start() -> Self {
        Self { link: KnownLink::at_start(), content: Digest::default(), is_whole: true }
    }

    /// A frame of which nothing is known yet.
    pub fn midway() -> Self {
        Self { link: KnownLink::Nothing, content: Digest::default(), is_whole: false }
    }

    /// This frame after `header`, and the block that it describes, if it is the next.
    pub fn follow(self, header: &Header) -> Option<(Self, Info)> {
        let info = header.info().ok()?;
        let link = self.link.follow(header)?;
        Some((Self { link, content: self.content.followed_by(Digest::of_block(info)), ..self }, info))
    }

    /// Reads `marker` as this frame's end, if it can be.
    pub fn end(self, marker: &[u8; END_LEN]) -> Option<Step> {
        let claimed = Digest::of_end_marker(marker);
        if !self.is_whole {
            let is_possible =
                (self.content.len + 1..MAX_TOTAL).contains(&claimed.len) && claimed.checksum != 0;
            return (marker[0] == END_KIND && is_possible).then_some(Element::End(claimed).intact());
        }
        if *marker == self.content.end_marker() {
            return Some(Element::End(claimed).intact());
        }
        // Two of its three fields identify a marker. Zeros do not count, as so much damage is zeros.
        let kind_agrees = marker[0] == END_KIND;
        let len_agrees = claimed.len == self.content.len && claimed.len != 0;
        let checksum_agrees = claimed.checksum == self.content.checksum && claimed.checksum != 0;
        let agreeing = u8::from(kind_agrees) + u8::from(len_agrees) + u8::from(checksum_agrees);
        (agreeing == 2).then_some(Element::End(self.content).repaired())
    }
}

impl Walker {
    /// Passes the next element. `None` means that the chain is broken here, or that the archive has ended.
    pub fn step(&mut self, archive: &mut Archive<impl Source>) -> io::Result<Option<Step>> {
        let Some(frame) = self.frame else { return self.step_between_frames(archive) };
        let header = archive.array(self.offset)?.map(Header);
        if let Some(header) = header
            && let Some(element) = self.pass_block(frame, header)
        {
            return Ok(Some(element.intact()));
        }
        if let Some(step) = archive.array(self.offset)?.and_then(|marker| frame.end(&marker)) {
            self.offset += END_LEN as u64;
            self.frame = None;
            return Ok(Some(step));
        }
        let (KnownLink::Whole(link), Some(header)) = (frame.link, header) else { return Ok(None) };
        for guess in link::repairs(link, header) {
            let mut ahead = *self;
            if let Some(element) = ahead.pass_block(frame, guess)
                && ahead.is_confirmed(archive)?
            {
                *self = ahead;
                return Ok(Some(element.repaired()));
            }
        }
        Ok(None)
    }

    /// Whether what comes next is exactly what this frame calls for.
    pub fn is_confirmed(&self, archive: &mut Archive<impl Source>) -> io::Result<bool> {
        let Some(frame) = self.frame else { return Ok(false) };
        if archive.array(self.offset)?.is_some_and(|header| frame.follow(&Header(header)).is_some()) {
            return Ok(true);
        }
        Ok(frame.is_whole && archive.array(self.offset)? == Some(frame.content.end_marker()))
    }

    /// Passes a block with this header, if it is the next in `frame`.
    pub fn pass_block(&mut self, frame: OpenFrame, header: Header) -> Option<Element> {
        let (frame, info) = frame.follow(&header)?;
        self.offset += (HEADER_LEN + info.stored_len) as u64;
        self.frame = Some(frame);
        Some(Element::Block(header, info))
    }

    fn step_between_frames(&mut self, archive: &mut Archive<impl Source>) -> io::Result<Option<Step>> {
        let inside = Self { offset: self.offset + START.len() as u64, frame: Some(OpenFrame::at_start()) };
        if archive.array(self.offset)? == Some(START) {
            *self = inside;
            return Ok(Some(Element::Start.intact()));
        }
        // A first header's link covers the start, so it shows what stood here.
        let first_header = archive.array(inside.offset)?.map(Header);
        if first_header.is_some_and(|header| OpenFrame::at_start().follow(&header).is_some()) {
            *self = inside;
            return Ok(Some(Element::Start.repaired()));
        }
        let mut buffer = [0; MAX_PADDING];
        let zeros = archive.read(self.offset, &mut buffer)?.iter().take_while(|&&byte| byte == 0).count();
        // Padding may follow a frame, but may not come first.
        if zeros == 0 || self.offset == 0 {
            return Ok(None);
        }
        self.offset += zeros as u64;
        Ok(Some(Element::Padding.intact()))
    }
}
