import sys

from concealed_voter.cli.main import main

sys.exit(main())
