//! Messages about linking.

messages! {}
