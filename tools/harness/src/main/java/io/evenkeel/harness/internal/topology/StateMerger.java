package io.evenkeel.harness.internal.topology;

import java.io.Serializable;

/** Makes one state of two parts of a key's. It may change and return either. */
public interface StateMerger<S> extends Serializable {
  S merge(S a, S b);
}
