//! What a batch needs to know about the read options that it was given.

use super::att::AttReading;
use super::read::ReadOptions;
use super::write::WriteOptions;

#[doc(hidden)]
impl ReadOptions {
    /// The options that decide what is read, as text. Journals keep a hash of it.
    ///
    /// The five options of 0.1.0 are spelt as they were then, so that its journals still match.
    /// The others follow in their `Debug` form, and only if one of them is set.
    pub fn raw_fingerprint(&self) -> String {
        let AttReading { dialect, is_acceptor, symbols } = &self.att;
        let from = self.format.map_or("None".to_owned(), |format| {
            format!("Some(Encoding {{ format: {format:?}, compression: None, picture: None }})")
        });
        let symbols = format!("{symbols:?}").replacen("SymbolTable", "Table", 1);
        let first = format!(
            "Reading {{ from: {from}, jflap_labels: {:?}, att_dialect: {dialect:?}, \
             att_acceptor: {is_acceptor}, att_symbols: {symbols} }}",
            self.jflap_labels
        );
        let (mut others, unset) = (self.clone(), Self::new());
        (others.format, others.jflap_labels, others.att) = Default::default();
        (others.max_size, others.watch, others.stop) = (unset.max_size, None, None);
        let [others, unset] = [others, unset].map(|options| format!("{options:?}"));
        if others == unset { first } else { first + &others }
    }

    /// The options for a result that is to be read as its input was.
    pub fn raw_write_options(&self) -> WriteOptions {
        let dialect = self.att.dialect.unwrap_or_default();
        let options = WriteOptions::new();
        #[cfg(feature = "rules")]
        let options = options.pattern_syntax(self.rules.syntax);
        options.jflap_labels(self.jflap_labels).att_dialect(dialect)
    }
}
