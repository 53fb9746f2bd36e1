package io.evenkeel.harness.internal.topology;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import org.apache.storm.hooks.IWorkerHook;
import org.apache.storm.task.WorkerUserContext;
import org.jspecify.annotations.Nullable;

/** Gives each worker its {@link FeedClient}. */
public final class FeedClientHook implements IWorkerHook {
  private static final long serialVersionUID = 1;

  private final FeedProtocol.Address address;
  private transient @Nullable FeedClient feedClient;

  public FeedClientHook(FeedProtocol.Address address) {
    this.address = address;
  }

  @Override
  public void start(Map<String, Object> conf, WorkerUserContext context) {
    try {
      feedClient = FeedClient.connect(address);
    } catch (IOException e) {
      throw new UncheckedIOException("the command that started this topology is gone", e);
    }
    context.setResource(FeedClient.RESOURCE, feedClient);
  }

  @Override
  public void shutdown() {
    if (feedClient != null) {
      feedClient.close();
    }
  }
}
