/**
 * A Java program that runs ZooKeeper and Druid's services in one JVM. Its arguments are the folder with each
 * service's settings, ZooKeeper's port, and the id of the process that it serves. It makes the file `ready` once
 * all have started. When that process ends, in any way, it removes the folder and ends too.
 */
export const launcherSource = `
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.servlet.GuiceFilter;
import java.io.File;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.util.Properties;
import java.util.Set;
import org.apache.druid.cli.*;
import org.apache.druid.discovery.NodeRole;
import org.apache.druid.guice.RuntimeInfoModule;
import org.apache.druid.guice.StartupInjectorBuilder;
import org.apache.druid.guice.annotations.RemoteChatHandler;
import org.apache.druid.java.util.common.lifecycle.Lifecycle;
import org.apache.zookeeper.server.ServerCnxnFactory;
import org.apache.zookeeper.server.ZooKeeperServer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.servlet.FilterHolder;
import org.eclipse.jetty.servlet.ServletHandler;

public class LocalDruid {
  static File folder;

  public static void main(String[] arguments) {
    folder = new File(arguments[0]);
    new Thread(() -> endWith(Long.parseLong(arguments[2]))).start();
    try {
      File state = new File(folder, "zookeeper");
      InetSocketAddress address = new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[1]));
      ServerCnxnFactory.createFactory(address, 100).startup(new ZooKeeperServer(state, state, 3000));

      // A service that starts before those above it waits for them in slow retries.
      Key<Server> web = Key.get(Server.class);
      run("coordinator", new CliCoordinator(), Set.of(NodeRole.COORDINATOR, NodeRole.OVERLORD), web);
      run("broker", new CliBroker(), Set.of(NodeRole.BROKER), web);
      run("historical", new CliHistorical(), Set.of(NodeRole.HISTORICAL), web);
      run("indexer", new CliIndexer(), Set.of(NodeRole.INDEXER), Key.get(Server.class, RemoteChatHandler.class));
      new File(folder, "ready").createNewFile();
    } catch (Throwable failure) {
      while (failure.getCause() != null) failure = failure.getCause();
      System.err.println(failure);
      Runtime.getRuntime().halt(1);
    }
  }

  static void run(String name, ServerRunnable service, Set<NodeRole> roles, Key<Server> web) throws Exception {
    Properties settings = new Properties();
    settings.load(Files.newBufferedReader(new File(folder, name + ".properties").toPath()));
    StartupInjectorBuilder startup = new StartupInjectorBuilder().withProperties(settings).withExtensions();
    startup.add(new RuntimeInfoModule()).build().injectMembers(service);
    Injector injector = service.makeInjector(roles);
    Lifecycle lifecycle = injector.getInstance(Lifecycle.class);
    useOwnRoutes(injector.getInstance(web), injector.getInstance(GuiceFilter.class));
    lifecycle.start();
  }

  // By default, all the web servers of a JVM share the routes of the one that started last.
  static void useOwnRoutes(Server server, GuiceFilter routes) {
    for (Object handler : server.getChildHandlersByClass(ServletHandler.class)) {
      for (FilterHolder filter : ((ServletHandler) handler).getFilters()) {
        if (GuiceFilter.class.equals(filter.getHeldClass())) filter.setFilter(routes);
      }
    }
  }

  static void endWith(long owner) {
    try {
      while (ProcessHandle.of(owner).isPresent()) Thread.sleep(100);
      remove(folder);
    } catch (InterruptedException ignored) {
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  static void remove(File file) {
    File[] children = file.listFiles();
    if (children != null) for (File child : children) remove(child);
    file.delete();
  }
}
`;
