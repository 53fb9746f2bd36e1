package io.evenkeel.bridge.internal.sender;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.ICredentialsListener;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.OutputFieldsDeclarer;

/** What the wrappers of spouts and of bolts both pass on untouched. */
abstract class ComponentWrapper<C extends IComponent> implements IComponent, ICredentialsListener {
  private static final long serialVersionUID = 1;
  private static final String SIBLINGS = "evenkeel-siblings";

  final C inner;

  ComponentWrapper(C inner) {
    this.inner = inner;
  }

  /** Joins, and returns, the list of the tasks that share this task's executor. */
  @SuppressWarnings("unchecked")
  static <T> List<T> joinSiblings(TopologyContext context, T self) {
    if (context.getExecutorData(SIBLINGS) == null) {
      context.setExecutorData(SIBLINGS, new ArrayList<T>());
    }
    List<T> siblings = (List<T>) context.getExecutorData(SIBLINGS);
    siblings.add(self);
    return siblings;
  }

  /** Waits a moment for mail. */
  static void pause() {
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    if (Thread.currentThread().isInterrupted()) {
      throw shuttingDown();
    }
  }

  /** By this cause Storm tells a shutdown from a crash. */
  static RuntimeException shuttingDown() {
    return new IllegalStateException(new InterruptedException());
  }

  @Override
  public final void setCredentials(Map<String, String> credentials) {
    if (inner instanceof ICredentialsListener listener) {
      listener.setCredentials(credentials);
    }
  }

  @Override
  public final void declareOutputFields(OutputFieldsDeclarer declarer) {
    inner.declareOutputFields(declarer);
  }

  @Override
  public final Map<String, Object> getComponentConfiguration() {
    return inner.getComponentConfiguration();
  }
}
