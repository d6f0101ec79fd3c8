//! The mode, time and owner of a new file.

use std::fs::File;
use std::os::unix::fs::{MetadataExt, chown};
use std::time::{Duration, SystemTime};

use crate::running::Running;
use crate::sandbox::Sandbox;

#[test]
fn mode_time_and_owner_survive_a_round_trip_but_setuid_does_not() {
    let sandbox = Sandbox::new();
    let time = SystemTime::UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_789);
    File::open(sandbox.path("a")).unwrap().set_modified(time).unwrap();
    if rustix::process::geteuid().is_root() {
        chown(sandbox.path("a"), Some(1234), Some(5678)).unwrap();
    }
    let source = sandbox.metadata("a");
    sandbox.ok("chmod 6754 a && umask 077 && huff a && huff -d -o b a.huf");
    for copy in ["a.huf", "b"].map(|name| sandbox.metadata(name)) {
        assert_eq!(copy.mode() & 0o7777, 0o754);
        assert_eq!(copy.modified().unwrap(), source.modified().unwrap());
        assert_eq!((copy.uid(), copy.gid()), (source.uid(), source.gid()));
    }
}

#[test]
fn an_output_is_private_until_complete_and_from_stdin_follows_the_umask() {
    let sandbox = Sandbox::new();
    let huff = Running::start(&sandbox, "umask 003; exec huff -o out");
    assert_eq!(sandbox.metadata(&huff.temporary).mode() & 0o7777, 0o600);
    huff.finish().succeeds();
    assert_eq!(sandbox.metadata("out").mode() & 0o7777, 0o664);

    sandbox.ok("chmod 755 a && umask 027 && huff -o redirected < a");
    assert_eq!(sandbox.metadata("redirected").mode() & 0o7777, 0o640);
}

#[test]
#[cfg(target_os = "linux")]
fn a_default_acl_counts_as_it_does_for_the_shell() {
    // The attribute is a version, and then a tag, rights and an unused id for the owner, the group and others.
    let entry = |tag, rights| [tag, 0, rights, 0, 0xff, 0xff, 0xff, 0xff];
    for (group_rights, umask, file_mode, folder_mode) in [(0, "022", 0o600, 0o700), (7, "077", 0o660, 0o770)]
    {
        let sandbox = Sandbox::new();
        sandbox.ok("mkdir out && mkdir -m 777 src && cp a src");
        let acl = [&[2, 0, 0, 0][..], &entry(0x01, 7), &entry(0x04, group_rights), &entry(0x20, 0)].concat();
        let flags = rustix::fs::XattrFlags::empty();
        if let Err(error) = rustix::fs::setxattr(sandbox.path("out"), "system.posix_acl_default", &acl, flags)
        {
            return eprintln!("skipped: cannot set an ACL: {error}");
        }
        sandbox.ok(&format!(
            "umask {umask} && huff < a > out/shell && huff -o out/huff < a && huff explain -o out/explained a \
             && mkdir out/mkdir && huff -r --output-dir out src"
        ));
        let mode = |name| sandbox.metadata(&format!("out/{name}")).mode() & 0o777;
        assert_eq!(["shell", "huff", "explained"].map(mode), [file_mode; 3]);
        assert_eq!(["mkdir", "src"].map(mode), [folder_mode; 2]);
        assert_eq!(sandbox.text("find . -name '.huff-*'"), "");
    }
}

/// A group that the user may give a file, and that new files do not get.
#[cfg(target_os = "linux")]
fn other_group() -> Option<u32> {
    use rustix::process::{getegid, geteuid, getgroups};

    let member_of = getgroups().unwrap().into_iter().find(|&group| group != getegid());
    member_of.map(|group| group.as_raw()).or(geteuid().is_root().then_some(5678))
}

#[test]
#[cfg(target_os = "linux")]
fn the_rights_of_a_group_never_pass_to_another_in_files_or_folders() {
    use crate::faults::{self, Fault};

    let Some(group) = other_group() else { return eprintln!("skipped: this user has only one group") };
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("mkdir -p src/open && mv a src && cp src/a src/open && chgrp -R {group} src"));
    sandbox.ok("chmod 750 src && chmod 640 src/a && chmod 775 src/open && chmod 664 src/open/a");
    let rights = |folder: &str| {
        let copies = ["", "/a.huf", "/open", "/open/a.huf"]
            .map(|name| sandbox.metadata(&format!("{folder}/src{name}")));
        (copies.each_ref().map(|copy| copy.mode() & 0o777), copies.map(|copy| copy.gid() == group))
    };

    sandbox.ok("umask 002 && huff -r --output-dir member src");
    assert_eq!(rights("member"), ([0o750, 0o640, 0o775, 0o664], [true; 4]));

    let not_a_member = [(libc::SYS_fchown, Fault::Error(libc::EPERM))];
    faults::run(&sandbox, &not_a_member, "umask 002 && huff -r --output-dir stranger src").succeeds();
    assert_eq!(rights("stranger"), ([0o700, 0o600, 0o755, 0o644], [false; 4]));

    sandbox.ok("umask 077 && huff -r --output-dir masked src");
    assert_eq!(rights("masked"), ([0o700, 0o640, 0o700, 0o664], [true; 4]));
}
