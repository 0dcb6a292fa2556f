//! Commas that make a list of what may be meant as one number.

/// A warning for `2,621,440`, `2,5e7` and `0,001`. A space after each comma says that a list is meant.
pub fn comma_warning(list: &str) -> Option<String> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let may_be_one_number = |number: &str| {
        let Some((whole, rest)) = number.trim().split_once(',') else { return false };
        let has_thousands = whole.len() <= 3 && rest.split(',').all(|group| group.len() == 3 && is_digits(group));
        let fraction = rest.split_once(['e', 'E']).filter(|(_, exponent)| !exponent.contains(','));
        let has_decimal_comma = whole.len() <= 2 && fraction.is_some_and(|(fraction, _)| is_digits(fraction));
        is_digits(whole)
            && (has_thousands || has_decimal_comma || (whole == "0" && rest.starts_with('0') && is_digits(rest)))
    };
    list.split("..").flat_map(|end| end.split(':')).any(may_be_one_number).then(|| {
        format!(
            "the commas in {list:?} make a list of {} values; for one number, use a decimal point and no commas, and \
             for a list, put a space after each comma",
            list.split(',').count()
        )
    })
}

#[cfg(test)]
mod tests {
    use super::comma_warning;

    #[test]
    fn only_a_list_that_may_be_one_number_is_warned_of() {
        for list in ["2,621,440", "2,5e7", "1e6..2,5e7", "0,001", "12,5E+06"] {
            assert!(comma_warning(list).is_some(), "{list}");
        }
        for list in ["1e6,1e7", "2, 621, 440", "10,100,1000", "5,7", "100,1e4", "1,1e3,1e6", "0,1", "1e6"] {
            assert_eq!(comma_warning(list), None, "{list}");
        }
    }
}
