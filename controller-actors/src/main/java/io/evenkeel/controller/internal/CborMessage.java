package io.evenkeel.controller.internal;

/** Marks what Akka may send between nodes, as Jackson CBOR. */
public interface CborMessage {}
