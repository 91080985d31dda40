import sys

from timegrain._cli import main

sys.exit(main())
