// The standard macros, with the types and goals of the real ones. `format_args!` is built in.

mod prelude {
    macro_rules! format {
        ($($t:tt)*) => { ::std::fmt::format(::std::format_args!($($t)*)) };
    }
    macro_rules! print {
        ($($t:tt)*) => { ::std::io::_print(::std::format_args!($($t)*)) };
    }
    macro_rules! println {
        () => { () };
        ($($t:tt)*) => { ::std::print!($($t)*) };
    }
    macro_rules! eprint {
        ($($t:tt)*) => { ::std::print!($($t)*) };
    }
    macro_rules! eprintln {
        ($($t:tt)*) => { ::std::println!($($t)*) };
    }
    macro_rules! write {
        ($to:expr, $($t:tt)*) => { $to.write_fmt(::std::format_args!($($t)*)) };
    }
    macro_rules! writeln {
        ($to:expr $(,)?) => { ::std::write!($to, "") };
        ($($t:tt)*) => { ::std::write!($($t)*) };
    }
    macro_rules! panic {
        () => { ::std::panic!("") };
        ($($t:tt)*) => {{ ::std::panic::panic_fmt(::std::format_args!($($t)*)); }};
    }
    // Before the edition 2021, a lone argument is any value, and no format string.
    macro_rules! panic_2015 {
        ($value:expr $(,)?) => {{ ::std::panic::panic_any($value) }};
        () => { ::std::panic!("") };
        ($($t:tt)*) => {{ ::std::panic::panic_fmt(::std::format_args!($($t)*)); }};
    }
    macro_rules! unreachable_2015 {
        ($value:expr $(,)?) => { ::std::panic!("{}", $value) };
        ($($t:tt)*) => { ::std::panic!($($t)*) };
    }
    macro_rules! todo {
        () => { ::std::panic!() };
        ($($t:tt)+) => { ::std::panic!("{}", ::std::format_args!($($t)+)) };
    }
    macro_rules! unimplemented {
        ($($t:tt)*) => { ::std::todo!($($t)*) };
    }
    macro_rules! unreachable {
        ($($t:tt)*) => { ::std::panic!($($t)*) };
    }
    macro_rules! assert {
        ($holds:expr $(, $($t:tt)*)?) => { if !$holds { ::std::panic!($($($t)*)?) } };
    }
    macro_rules! assert_eq {
        ($left:expr, $right:expr $(, $($t:tt)*)?) => {
            match (&$left, &$right) {
                (left, right) => if !(*left == *right) {
                    ::std::print!("{:?}{:?}", *left, *right);
                    ::std::println!($($($t)*)?);
                }
            }
        };
    }
    macro_rules! assert_ne {
        ($($t:tt)*) => { ::std::assert_eq!($($t)*) };
    }
    macro_rules! debug_assert {
        ($($t:tt)*) => { ::std::assert!($($t)*) };
    }
    macro_rules! debug_assert_eq {
        ($($t:tt)*) => { ::std::assert_eq!($($t)*) };
    }
    macro_rules! debug_assert_ne {
        ($($t:tt)*) => { ::std::assert_eq!($($t)*) };
    }
    macro_rules! matches {
        ($value:expr, $pattern:pat $(if $guard:expr)? $(,)?) => {
            match $value { $pattern $(if $guard)? => true, _ => false }
        };
    }
    macro_rules! dbg {
        () => { () };
        ($value:expr $(,)?) => { match $value { value => { ::std::print!("{:?}", value); value } } };
        ($($value:expr),+ $(,)?) => { ($(::std::dbg!($value)),+) };
    }
    macro_rules! vec {
        () => { ::std::vec::Vec::new() };
        ($value:expr; $length:expr) => { ::std::vec::from_elem($value, $length) };
        ($($value:expr),+ $(,)?) => { ::std::vec::from_array([$($value),+]) };
    }
    macro_rules! r#try {
        ($result:expr $(,)?) => {
            match $result {
                ::std::result::Result::Ok(value) => value,
                ::std::result::Result::Err(error) => return ::std::result::Result::Err(::std::convert::From::from(error)),
            }
        };
    }
    macro_rules! thread_local {
        ($($(#[$meta:meta])* $vis:vis static $name:ident: $t:ty = const $value:block);* $(;)?) => {
            ::std::thread_local! { $($(#[$meta])* $vis static $name: $t = $value);* }
        };
        ($($(#[$meta:meta])* $vis:vis static $name:ident: $t:ty = $value:expr);* $(;)?) => {
            $($(#[$meta])* $vis const $name: ::std::thread::LocalKey<$t> = ::std::thread::local_key(|| $value);)*
        };
    }
    macro_rules! offset_of {
        ($t:ty, $($field:tt).+ $(,)?) => {{ let _ = |whole: &$t| { let _sized = (*whole).$($field).+; }; 0usize }};
    }
    macro_rules! assert_matches {
        ($value:expr, $pattern:pat $(if $guard:expr)? $(, $($t:tt)*)?) => {
            match $value {
                $pattern $(if $guard)? => {}
                ref value => { ::std::print!("{:?}", value); ::std::println!($($($t)*)?); }
            }
        };
    }
    macro_rules! ready {
        ($poll:expr) => {
            match $poll {
                ::std::task::Poll::Ready(value) => value,
                ::std::task::Poll::Pending => return ::std::task::Poll::Pending,
            }
        };
    }
    macro_rules! option_env {
        ($($t:tt)*) => { ::std::option::Option::None::<&'static str> };
    }
    macro_rules! is_x86_feature_detected {
        ($($t:tt)*) => { true };
    }
    macro_rules! addr_of {
        ($place:expr) => { &raw const $place };
    }
    macro_rules! addr_of_mut {
        ($place:expr) => { &raw mut $place };
    }
    macro_rules! pin {
        ($value:expr $(,)?) => { unsafe { ::std::pin::Pin::new_unchecked(&mut { $value }) } };
    }
}
