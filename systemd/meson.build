units = get_option('prefix') / 'lib/systemd/system'
install_data('fjord.service', 'fjord.socket', install_dir: units)
install_data('fjord.service', rename: 'fjord@.service', install_dir: units)
install_data('instance.conf', install_dir: units / 'fjord@.service.d')
install_data('sysusers.conf', rename: 'fjord.conf', install_dir: get_option('prefix') / 'lib/sysusers.d')
install_data('nginx-fjord.conf', 'nginx-stills.conf', install_dir: get_option('datadir') / 'doc/fjord/examples')
