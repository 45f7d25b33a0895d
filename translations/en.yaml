# Supervisor translates only an app's options and published ports. This app has neither, so that
# nothing but its page decides the configuration.
configuration: {}
network: {}
