package io.evenkeel.controller.internal;

/**
 * Marks what Akka may send between nodes, as Jackson CBOR. A message travels under its class name,
 * and a rolling upgrade mixes two releases, so a released one that crosses nodes keeps its name.
 */
public interface CborMessage {}
